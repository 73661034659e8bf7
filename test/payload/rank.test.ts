import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { build, message, note, range } from "../support/items.ts";
import { count, DAY, HOUR, manyNotes, NOW, prose, section, team } from "../support/team.ts";

const order = (notes) => build(notes, { tokens: 4000 }).ranks.map(({ note }) => note.id.slice("docs:".length));
const edited = (n, edits, more = {}) =>
  note(n, 50, { signals: { edits: edits.map(([days, notes = 1]) => [NOW - days * DAY, notes]), ...more } });

describe("the rank", () => {
  test("pins, then stated priority, come before all else", () => {
    const notes = [edited(1, [[0], [1]]), note(2, 900, { priority: 1 }), note(3, 900, { pinned: true })];
    expect(order([...notes, note(4, 1, { priority: -1 })])).toEqual(["3", "2", "1", "4"]);
  });

  test("more edits beat fewer, newer beat older, and a clean-up of many notes counts for little", () => {
    const notes = [edited(1, [[0, 600]]), edited(2, [[30]]), edited(3, [[1]]), edited(4, [[1], [2], [3]])];
    expect(order(notes)).toEqual(["4", "3", "2", "1"]);
  });

  test("a link from recent work beats one from old work, which beats none", () => {
    const sources = [edited(1, [[0]], { links: ["note 11"] }), edited(2, [[400]], { links: ["note 12"] })];
    const targets = [13, 12, 11].map((n) => edited(n, []));
    expect(order([...sources, ...targets]).filter((id) => id.length === 2)).toEqual(["11", "12", "13"]);
  });

  test("of equals the shorter is first, and no part of the alphabet is favoured", () => {
    expect(order([note(1, 500), note(2, 50)])).toEqual(["2", "1"]);
    const equals = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"].flatMap((letter, at) =>
      range(20, (n) =>
        note(`${letter}${n}`, 0, { title: `${letter}/${1000 + n}.md`, text: `Fact ${1000 + 20 * at + n}.` }),
      ),
    );
    expect(
      new Set(
        order(equals)
          .slice(0, 100)
          .map((id) => id[0]),
      ).size,
    ).toBeGreaterThan(20);
  });

  test("the stable tier stays as it is while the clock runs on", () => {
    const notes = range(200, (n) => edited(n, [[n % 50], [n % 7]]));
    const stableAt = (days) => {
      const { text, stableBytes } = build(notes, { tokens: 6000 }, NOW + days * DAY);
      return Buffer.from(text).subarray(0, stableBytes).toString();
    };
    expect(stableAt(0)).toContain("End ");
    expect([stableAt(3), stableAt(400)]).toEqual([stableAt(0), stableAt(0)]);
  });
});

describe("what tells of edits", () => {
  const touch = (ops, files, time) => {
    for (const file of files) fs.utimesSync(ops.at(file), time / 1000, time / 1000);
  };
  const rankOf = async (ops, file) => (await ops.explain(file)).items[0].rank;

  function repository(files) {
    const ops = team(files, { budget: { tokens: 3000 } });
    const git = (daysAgo, ...args) =>
      execFileSync("git", ["-c", "user.name=A", "-c", "user.email=a@example.com", ...args], {
        cwd: ops.at("vault"),
        env: { ...process.env, GIT_COMMITTER_DATE: new Date(NOW - daysAgo * DAY).toISOString() },
        stdio: "ignore",
      });
    const commit = (daysAgo, changes = {}) => {
      ops.write(changes);
      git(daysAgo, "add", ".");
      git(daysAgo, "commit", "-m", "Edit");
    };
    git(0, "init");
    commit(300);
    return { ...ops, git, commit };
  }

  test("git's history, through a rename, when a clone gave all files one time", async () => {
    const ops = repository(manyNotes(60));
    for (const daysAgo of [9, 8]) ops.commit(daysAgo, { "vault/Über.md": `${prose(daysAgo, 250)} Still hot.` });
    ops.git(0, "mv", "Über.md", "Folder 4/Zürich.md");
    ops.commit(7);
    touch(ops, Object.keys(ops.tree("vault")), NOW - HOUR);
    const { text } = await ops.compile();
    expect(section(text, "Reference")).toContain("Still hot.");
    expect(text).not.toContain("Also edited");
    expect(await rankOf(ops, "Zürich")).toMatch(/^Rank 1 of 61.* 2 edits, the last on 2026-03-04/);
  });

  test("the log is read once for each commit, and a machine without git still compiles", async () => {
    const ops = repository({ "vault/A.md": "First." });
    const git = execFileSync("/bin/sh", ["-c", "command -v git"], { encoding: "utf8" }).trim();
    ops.write({ "bin/git": `#!/bin/sh\necho "$@" >> "${ops.at("calls")}"\nexec "${git}" "$@"\n` });
    fs.chmodSync(ops.at("bin/git"), 0o755);
    const logsAfterCompile = async () => {
      expect((await ops.cli(["compile"], { env: { PATH: ops.at("bin") } })).code).toBe(0);
      return count(ops.read("calls"), " log ");
    };
    expect([await logsAfterCompile(), await logsAfterCompile()]).toEqual([1, 1]);
    ops.commit(1, { "vault/A.md": "Second." });
    expect(await logsAfterCompile()).toBe(2);
    expect(await ops.cli(["compile", "--stdout"], { env: { PATH: "" } })).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/Second\.[\s\S]*its git history cannot be read/),
    });
  });

  test("without git, a note's own date and its file's time, unless most files share that or it is years ahead", async () => {
    const files = { ...manyNotes(30), "vault/Dated.md": "---\nupdated: 2026-03-01\n---\nA.", "vault/Typed.md": "B." };
    const ops = team(files);
    touch(ops, Object.keys(files), NOW - DAY);
    touch(ops, ["vault/Typed.md"], NOW - 5 * DAY);
    touch(ops, ["vault/Folder 3/Note 3.md"], Date.now() + 3000 * DAY);
    expect(await rankOf(ops, "Dated.md")).toContain("the last on 2026-03-01");
    expect(await rankOf(ops, "Typed.md")).toContain("the last on 2026-03-07");
    for (const file of ["Note 2.md", "Note 3.md"])
      expect(await rankOf(ops, file)).toContain("no edit of its own is known");
  });

  test("an edit just after a copy counts, as does each of a day's edits that were committed together", async () => {
    const ops = repository(manyNotes(60));
    const files = Object.keys(manyNotes(60));
    touch(ops, files, NOW - 9 * DAY);
    touch(ops, files.slice(59), NOW - 9 * DAY + 2000);
    const days = files.slice(0, 20);
    ops.commit(0, Object.fromEntries(days.map((file) => [file, `New in ${file}.`])));
    for (const [n, file] of days.entries()) touch(ops, [file], NOW - (n + 1) * HOUR);
    expect(await rankOf(ops, "Note 59.md")).toContain("1 edit, the last on 2026-03-03");
    expect(await rankOf(ops, "Note 3.md")).toContain("1 edit, the last on 2026-03-12");
  });

  test("wikilinks, markdown links, aliases and written paths all count as links", async () => {
    const ops = team({
      "vault/Deep/Kiln plan.md": "---\naliases: [Oven]\n---\nA.",
      "vault/Deep/glaze.md": "B.",
      "vault/1.md": "[[Kiln plan#Costs|it]]",
      "vault/2.md": "[it](Deep/Kiln%20plan.md)",
      "vault/3.md": "[[oven]], as Deep/glaze.md says.",
    });
    expect(await rankOf(ops, "Kiln plan")).toContain("3 notes link to it");
    expect(await rankOf(ops, "glaze")).toContain("1 note links to it");
  });
});

describe("a note edited in the last two days", () => {
  const vault = range(200, (n) => note(n, 100, { priority: 1 }));
  const justEdited = (n, words, hoursAgo) => note(n, words, { signals: { edits: [[NOW - hoursAgo * HOUR, 1]] } });
  const inPlay = (items) => section(build([...vault, ...items], { tokens: 12_000 }).text, "Notes in play");

  test("is in play however busy Slack is, in whole or as a brief", () => {
    const slack = range(900, (n) => message(n, n / 30));
    const text = inPlay([justEdited(901, 200, 40), justEdited(902, 5000, 1), justEdited(903, 20, 90), ...slack]);
    expect(text).toContain("End 901.");
    expect(text).toContain("Note 902.md (brief)");
    expect(text).not.toContain("Note 903");
  });

  test("is named at least, when there are many", () => {
    const text = inPlay(range(25, (n) => justEdited(900 + n, 400, 1)));
    expect(text).toContain("### Also edited in the last two days");
    for (let n = 900; n < 925; n++) expect(text).toContain(`Note ${n}`);
  });

  test("gets no second brief", () => {
    const { text } = build([...range(200, (n) => note(n, 100)), justEdited(901, 30_000, 1)], { tokens: 12_000 });
    expect(count(text, "Note 901.md (brief)")).toBe(1);
  });
});
