import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { count, HOUR, manyNotes, NOW, prose, section, team } from "../../support/team.ts";

const titles = (text, title = "Reference") => section(text, title).match(/(?<=^### ).*/gm) ?? [];
const reasons = (stats) => Object.fromEntries(stats.omitted.map(({ id, reason }) => [id, reason]));

test("globs ignore case and Unicode form, and a plain name is taken literally", async () => {
  const files = {
    "vault/Cafe\u0301/A.MD": "a",
    "vault/Café/Old/B.md": "b",
    "vault/Odd [1].md": "c",
    "vault/Other.md": "d",
    "vault/Café/pic.png": "e",
  };
  const { text } = await team(files, {
    docs: [{ root: "vault", include: ["café/**", "Odd [1].md"], exclude: ["**/old/**"] }],
  }).compile();
  expect(titles(text)).toEqual(["Café/A.MD", "Odd [1].md"]);
});

test("every skipped note has a reason, and a private one leaves no trace", async () => {
  const ops = team({
    "vault/.obsidian/app.json": '{"userIgnoreFilters":["archive/","/\\\\.draft/"]}',
    "vault/.obsidian/templates.json": '{"folder":"Forms"}',
    "vault/Good.md": "Good.",
    "vault/Archive/A.md": "a",
    "vault/Archive/Wages.md": "---\nprivate: true\n---\nWages.",
    "vault/B.draft.md": "b",
    "vault/Forms/C.md": "c",
    "vault/.trash/D.md": "d",
    "vault/E.sync-conflict-20260101-1.md": "e",
    "vault/.F.md.icloud": "",
    "vault/Binary.md": Buffer.from([0x89, 0x50, 0, 0, 0, 1, 2, 3, 4, 0, 0, 5]),
    "vault/Huge.md": "x".repeat(8 * 1024 * 1024 + 1),
    "vault/Front.md": `---\na: ${"x".repeat(300_000)}\n---\nBody`,
    "outside.md": "Outside.",
  });
  fs.symlinkSync(ops.at("outside.md"), ops.at("vault/Link.md"));
  fs.symlinkSync(ops.at("vault"), ops.at("vault/Loop"));
  const { text, stats, code } = await ops.compile();
  expect(titles(text)).toEqual(["Good.md"]);
  expect(reasons(stats)).toEqual({
    "docs:Archive/A.md": "ignored",
    "docs:B.draft.md": "ignored",
    "docs:Forms/C.md": "template",
    "docs:.trash/": "hidden",
    "docs:E.sync-conflict-20260101-1.md": "conflict-copy",
    "docs:F.md": "evicted",
    "docs:Binary.md": "unreadable",
    "docs:Huge.md": "unreadable",
    "docs:Front.md": "unreadable",
    "docs:Link.md": "symlink",
  });
  expect(section(text, "Status")).toMatch(/Binary.md.*binary[\s\S]*F.md.*iCloud[\s\S]*256 KB[\s\S]*8 MB[\s\S]*Link.md/);
  expect(JSON.stringify([ops.tree(".boot-payload"), ops.tree("ops")])).not.toContain("Wages");
  expect(code).toBe(0);
  ops.configure({ docs: [{ root: "vault", followSymlinks: true }] });
  expect((await ops.compile()).text).toContain("Outside.");
});

test("a link out of a workspace is named and not followed", async () => {
  const ops = team({ "secret.md": "Not for agents.", "ops/memory/working-context/a.md": "A." });
  for (const name of ["MEMORY.md", "feedback-log.jsonl"])
    fs.symlinkSync(ops.at("secret.md"), ops.at(`ops/memory/${name}`));
  const { text, stats } = await ops.compile();
  expect(text).not.toContain("Not for agents.");
  expect(stats.warnings.map(({ path }) => path)).toEqual(["memory/feedback-log.jsonl", "memory/MEMORY.md"]);
});

test("a workspace inside the vault is read once, and its payload never", async () => {
  const ops = team(
    { "vault/ops/memory/MEMORY.md": "Remember the keys.", "vault/A.md": "A." },
    { workspace: "vault/ops" },
  );
  const first = await ops.compile();
  expect((await ops.compile()).text).toBe(first.text);
  expect(count(first.text, "Remember the keys.")).toBe(1);
});

test("daily notes follow the vault's folder and format, oldest first", async () => {
  const files = {
    "vault/.obsidian/daily-notes.json": '{"folder":"Days","format":"YYYY/MMMM/Do ddd"}',
    "vault/Days/2026/March/11th Wed.md": "Vault yesterday.",
    "vault/Days/2026/March/9th Mon.md": "Vault Monday.",
    "ops/memory/2026-03-10-trip.md": "Tuesday.",
    "ops/memory/2026-03-09.md": "Too old.",
    "ops/memory/2026-03-12.md": "Today.",
  };
  for (const dirs of [[], ["vault"]]) {
    const { text } = await team(files, { dailyNotes: { dirs } }).compile();
    expect(section(text, "Daily notes").match(/^\w.*/gm)).toEqual(["Tuesday.", "Vault yesterday.", "Today."]);
    expect([count(text, "Vault yesterday."), count(text, "Vault Monday.")]).toEqual([1, 1]);
    expect(section(text, dirs.length === 0 ? "Reference" : "Earlier")).toContain("Vault Monday.");
  }
});

test("a Logseq graph gives its journals, block references and page names", async () => {
  const id = "11111111-2222-3333-4444-555555555555";
  const { text, stats } = await team({
    "vault/logseq/config.edn": '{:hidden ["drafts"]}',
    "vault/logseq/bak/pages/Old.md": "- Old.",
    "vault/pages/Clients___Acme.md": `alias:: Acme\n\n- Pays in 30 days\n  id:: ${id}`,
    "vault/journals/2026_03_12.md": `- Reminder: ((${id}))`,
  }).compile();
  expect(section(text, "Daily notes")).toContain("- Reminder: (Pays in 30 days)");
  expect(text).not.toContain(id);
  expect(reasons(stats)).toEqual({ "docs:logseq/bak/pages/Old.md": "backup" });
});

test("embeds bring in headings and blocks of notes that did not fit, and nothing forbidden", async () => {
  const files = {
    "vault/Host.md": "Host. ![[big#Terms]] ![[Big#^b1]] ![[Small]] ![[Host]] ![[Secret]] ![[Excluded]]",
    "vault/Big.md": `${prose(1, 9000)}\n\n## Terms\nNet thirty. ![[Host]]\n## Other\nUnrelated.\n\nA block. ^b1`,
    "vault/Small.md": "Small fact.",
    "vault/Secret.md": "---\nboot: no\n---\nHidden fact.",
    "vault/Excluded.md": "Hidden fact.",
  };
  const { text } = await team(files, {
    budget: { tokens: 4000 },
    docs: [{ root: "vault", pin: ["Host.md"], exclude: ["Excluded.md"] }],
  }).compile();
  expect(
    ["Net thirty.", "A block.", "Small fact.", "Host. ", "Hidden fact.", "Unrelated."].map((part) => count(text, part)),
  ).toEqual([1, 1, 1, 1, 0, 0]);
});

test("embeds deeper than four are refused by name", async () => {
  const chain = Object.fromEntries([1, 2, 3, 4, 5, 6].map((n) => [`vault/N${n}.md`, `Level ${n} ![[N${n + 1}]]`]));
  expect((await team(chain).compile()).stats.warnings).toEqual([
    { source: "docs", path: "N1.md", message: expect.stringContaining("deeper than 4") },
  ]);
});

test.each([false, true])(
  "a vault that vanishes keeps its last good notes (mount point left: %s)",
  async (mountPoint) => {
    const ops = team({ ...manyNotes(3), "vault/Gone.md": "Deleted fact.", "vault/Shy.md": "Shy fact." });
    await ops.compile();
    fs.rmSync(ops.at("vault/Gone.md"));
    ops.write({ "vault/Shy.md": "---\nprivate: true\n---\nShy fact." });
    const good = await ops.compile();
    fs.renameSync(ops.at("vault"), ops.at("unmounted"));
    if (mountPoint) fs.mkdirSync(ops.at("vault"));
    const { text, stats, code } = await ops.compile({ now: NOW + HOUR });
    expect(section(text, "Reference")).toBe(section(good.text, "Reference"));
    expect(text).not.toMatch(/Deleted fact|Shy fact/);
    expect([code, stats.stale[0].since]).toEqual([3, "2026-03-12T12:00:00.000Z"]);
  },
);

test("deleting the last note is no outage", async () => {
  const ops = team({ "vault/A.md": "Only fact." });
  await ops.compile();
  fs.rmSync(ops.at("vault/A.md"));
  expect(await ops.compile()).toMatchObject({ code: 0, text: expect.not.stringContaining("Only fact.") });
});

test("parentheses in a glob are part of a folder's name", async () => {
  const files = { "vault/Clients (2026)/A.md": "a", "vault/Clients (2026)/Own (shy)/B.md": "b" };
  const { text } = await team(files, {
    docs: [{ root: "vault", include: ["Clients (2026)/**/*.md"], exclude: ["**/Own (shy)/**"] }],
  }).compile();
  expect(titles(text)).toEqual(["Clients (2026)/A.md"]);
});

test("a root or a journal inside a vault follows the vault's settings", async () => {
  const files = {
    "vault/.obsidian/app.json": '{"userIgnoreFilters":["Work/HR/"]}',
    "vault/.obsidian/daily-notes.json": '{"folder":"Days","format":"DD.MM.YYYY"}',
    "vault/Work/HR/A.md": "a",
    "vault/Work/B.md": "b",
    "vault/Days/11.03.2026.md": "c",
    "vault/Days/2026-03-12 Call.md": "d",
  };
  for (const dir of ["vault", "vault/Days"]) {
    const { text } = await team(files, { docs: [{ root: "vault/Work" }], dailyNotes: { dirs: [dir] } }).compile();
    expect([titles(text), section(text, "Daily notes").match(/^\w$/gm)]).toEqual([["B.md"], ["c", "d"]]);
  }
});

test("a root around a vault follows that vault's settings, from when it has them, and also while the root is gone", async () => {
  const ops = team({
    "vault/Mine/HR/A.md": "a",
    "vault/Mine/B.md": "Price %%BLUFF%% stands.",
    "vault/HR/C.md": "x %%Y%% z",
    "vault/Graph/logseq/config.edn": '{:hidden ["/old"]}',
    "vault/Graph/old/D.md": "d",
  });
  // A note is cached only once it has been unchanged for two seconds.
  await sleep(2100);
  expect((await ops.compile()).text).toContain("BLUFF");
  ops.write({ "vault/Mine/.obsidian/app.json": '{"userIgnoreFilters":["HR/"]}' });
  const { text, stats } = await ops.compile();
  expect(section(text, "Reference")).toMatch(/### HR\/C.md\s+x %%Y%% z\s+### Mine\/B.md\s+Price stands\.\s*$/);
  expect(reasons(stats)).toEqual({ "docs:Graph/old/D.md": "ignored", "docs:Mine/HR/A.md": "ignored" });
  fs.renameSync(ops.at("vault"), ops.at("away"));
  expect(titles((await ops.compile()).text)).toEqual(["HR/C.md", "Mine/B.md"]);
});

test("a vault below a root has its daily notes found by its own formats", async () => {
  const ops = team({
    "vault/Mine/.obsidian/daily-notes.json": '{"folder":"Days","format":"D. MMMM YYYY"}',
    "vault/Mine/Days/12. März 2026.md": "Today.",
    "vault/Days/12. März 2026.md": "Outside that vault.",
    "vault/Graph/logseq/config.edn": "{}",
    "vault/Graph/journals/2026_03_11.md": "- Yesterday.",
  });
  const { text } = await ops.compile();
  expect(section(text, "Daily notes")).toMatch(
    /2026_03_11.md\s+- Yesterday.\s+### Mine\/Days\/12. März 2026.md\s+Today./,
  );
  expect(titles(text)).toEqual(["Days/12. März 2026.md"]);
});

test("a mistyped workspace is still named after the payload has created it", async () => {
  const ops = team();
  fs.rmdirSync(ops.at("ops"));
  expect((await ops.compile()).code).toBe(3);
  expect((await ops.compile()).text).toContain("holds only its payload");
  ops.write({ "ops/AGENTS.md": "Rules." });
  expect((await ops.compile()).stats.warnings).toEqual([]);
});

test("notes from roots with the same name stay apart, and each embeds from its own root", async () => {
  const shops = ["north", "south", "west"];
  const files = shops.flatMap((shop) => [
    [`${shop}/docs/README.md`, `Shop ${shop}. ![[Hours#Open]]`],
    [`${shop}/docs/Hours.md`, `${prose(1, 3000)}\n# Open\nHours of ${shop}.`],
    [`${shop}/log/2026-03-12.md`, `Day of ${shop}.`],
  ]);
  const { text } = await team(Object.fromEntries(files), {
    budget: { tokens: 1500 },
    docs: shops.map((shop) => ({ root: `${shop}/docs`, pin: ["README.md"] })),
    dailyNotes: { dirs: shops.map((shop) => `${shop}/log`) },
  }).compile();
  expect(titles(text).filter((title) => title.includes("README"))).toEqual([
    "README.md",
    "south/docs/README.md",
    "west/docs/README.md",
  ]);
  expect(text.match(/(?<=Shop |Hours of )\w+/g)).toEqual(shops.flatMap((shop) => [shop, shop]));
  expect(titles(text, "Daily notes")).toEqual(shops.map((shop) => `${shop}/log/2026-03-12.md`));
});

test("what could be a blank is a comment once a folder is an Obsidian vault, though its notes are cached", async () => {
  const ops = team({ "vault/A.md": "A %%ASIDE%% b.", "ops/memory/MEMORY.md": "Use %%time.\nKept.\nUse %%bash." });
  const realNow = Date.now;
  const ahead = vi.spyOn(Date, "now").mockImplementation(() => realNow() + 3000);
  onTestFinished(() => ahead.mockRestore());
  expect((await ops.compile()).text).toContain("ASIDE");
  ops.write({ "vault/.obsidian/app.json": "{}" });
  expect((await ops.compile()).text).toMatch(/A b\.[\s\S]*Kept\./);
});
