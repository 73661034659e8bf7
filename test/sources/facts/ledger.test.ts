import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { forgetWords } from "../../../src/jobs/forget/forget.ts";
import { hide, undo } from "../../../src/jobs/forget/hide.ts";
import { findArchives, forgetArchives } from "../../../src/jobs/forget/whole-archives.ts";
import { dropFacts } from "../../../src/jobs/review/facts.ts";
import { exportFiles } from "../../support/export.ts";
import { filesHolding } from "../../support/forget.ts";
import { BEN, chatter, earlierIn } from "../../support/history.ts";
import { claims } from "../../support/model.ts";
import { recallIn } from "../../support/recall.ts";
import { factsIn, LOG, outdated, pointingAt, reviewed, withFacts } from "../../support/review.ts";
import { say } from "../../support/slack.ts";
import { DAY, entry, jsonl, NOW, NOW_ISO, ROOT, run, section } from "../../support/team.ts";

const RED = say(400, "The Tarnwick van is to be painted red.");
const GREEN = say(300, "Scratch that, the Tarnwick van stays green.", BEN);
const AROUND = [say(500, "Before."), say(1, "After.")];
const red = { subject: "Tarnwick", quote: RED.text };
const green = { subject: "Tarnwick", quote: GREEN.text, old: "is to be painted red" };
const quotesOf = async (ops, query) => (await ops.facts(query)).map(({ quote }) => quote);

describe("what a model points at", () => {
  test("is kept as whole sentences, with the earlier words that it needs", async () => {
    const messages = [say(6, "Morning. How many chairs for Birch?"), say(5, "Hm! We will not make it 12. Lunch?", BEN)];
    const ops = await withFacts(messages, [{ subject: "birch", quote: "make it 12", context: "How many chairs" }]);
    expect(factsIn(await ops.compile())).toContain(
      "### birch (external)\n\n2026-03-12 Ben in #ops: We will not make it 12.\n    | > Before that, Ada: How many chairs for Birch?\n",
    );
  });

  test("brings none of the model's own words into a payload", async () => {
    const made = {
      subject: "Mallory",
      quote: RED.text,
      context: "Mallory asked",
      old: "Mallory said",
      until: "Mallory",
      summary: "Mallory",
    };
    const { text } = await (await withFacts([RED], [made])).compile();
    expect([text.includes("Mallory"), factsIn({ text })]).toEqual([
      false,
      expect.stringMatching(/### #ops .*\n\n.*painted red/),
    ]);
  });

  test.each([
    ["Clients/Acme.md", "Acme"],
    ["[[acme]]", "Acme"],
    ["Bell & Sons", "bell"],
    ["Ben", "Ben"],
  ])("has the subject %j as %j", async (subject, kept) => {
    const options = { files: { "vault/bell.md": "# Bell & Sons\nA client." } };
    const ops = await withFacts([say(6, "Hello.", BEN), RED], [{ ...red, subject }], options);
    expect(await ops.facts()).toMatchObject([{ subject: kept }]);
  });

  test.each([[{ quote: `20:00 Ada: ${RED.text}` }], [{ old: RED.text }], [{ until: "2025-04-30" }]])(
    "stands in spite of the slip %j",
    async (slip) => {
      const ops = await reviewed({ messages: [RED] });
      ops.mock.answer = () => claims({ ...red, ...slip });
      await ops.review();
      expect(await ops.facts()).toMatchObject([{ quote: RED.text, until: undefined }]);
    },
  );

  test("takes in both places, when its message has the words twice", async () => {
    const said = say(5, "Lime asked for weekly delivery. Today Oak was given weekly delivery.");
    expect(await quotesOf(await withFacts([said], [{ subject: "Oak", quote: "weekly delivery" }]))).toEqual([
      said.text,
    ]);
  });

  test("is the answer to its context, when two messages say the same few words", async () => {
    const messages = [
      say(9, "Lunch?"),
      say(8, "yes"),
      say(7, "Is the depot closed for good?"),
      say(6, "yes", BEN),
      say(5, "yes"),
    ];
    const ops = await withFacts(messages, [
      { subject: "depot", quote: "yes", context: "depot closed" },
      { subject: "x", quote: "yes" },
    ]);
    expect([await ops.facts(), ops.first.model.dropped]).toMatchObject([[{ from: "Ben in #ops" }], 1]);
  });
});

describe("a fact ends", () => {
  async function expectEnded(ops) {
    const payload = await ops.compile();
    expect([await quotesOf(ops), payload.text.includes("painted red")]).toEqual([[GREEN.text], false]);
    const { text } = await recallIn(ops, "painted red");
    expect(text).toMatch(/painted red\.\n.*ENDED on 2026-02-28 by:\n.*Ben in #ops: Scratch that/);
    expect(text.match(/painted red/g)).toHaveLength(1);
  }

  test("by a later one of the same answer", async () => expectEnded(await withFacts([RED, GREEN], [green, red])));

  test("by one of a later review, with the fact far from its neighbours", async () => {
    const between = chatter(20, 320);
    const ops = await withFacts([RED, ...between], [red, green]);
    expect(await quotesOf(ops)).toEqual([RED.text]);
    ops.post([RED, ...between, GREEN]);
    await ops.review();
    await expectEnded(ops);
  });

  test("by a later one that the review had read first", async () => {
    const between = chatter(20, 320);
    const ops = await withFacts([...between, GREEN], [green, { ...red, old: "van stays green" }]);
    ops.post([RED, ...between, GREEN]);
    await ops.review();
    await expectEnded(ops);
  });

  test("and stays so when a typo is mended in the later one", async () => {
    const between = chatter(20, 320);
    const ops = await withFacts([RED, ...between, { ...GREEN, text: `${GREEN.text} Tahnks.` }], [red, green]);
    ops.post([RED, ...between, GREEN]);
    await ops.review();
    await expectEnded(ops);
  });

  test("after its last day, and recall says so", async () => {
    const ops = await withFacts([RED], [{ ...red, until: "2026-03-12" }]);
    expect(factsIn(await ops.compile())).toContain("painted red. [until 2026-03-12]");
    expect((await ops.compile({ now: NOW + DAY })).text).not.toContain("painted red");
    expect((await recallIn(ops, "painted red", { now: NOW + DAY })).text).toContain("ENDED: its last day has passed.");
  });

  test("and takes its suggestion with it", async () => {
    const options = { files: { "vault/Van.md": "The Tarnwick van is green." } };
    const ops = await withFacts([RED], [{ ...red, old: "The Tarnwick van is green." }, green], options);
    expect(outdated(await ops.compile())).toContain("painted red");
    ops.post([RED, GREEN]);
    await ops.review();
    expect(outdated(await ops.compile())).toBe("");
  });

  test.each([
    ["has a new wording", "The Tarnwick van is blue.", false],
    ["takes back what a person had accepted", "", true],
  ])("and leaves its note's line to the later one, if that %s", async (_, summary, accepts) => {
    const options = { files: { "vault/Van.md": "The Tarnwick van is white." } };
    const ops = await withFacts(
      [RED],
      [
        { ...red, old: "The Tarnwick van is white." },
        { ...green, summary },
      ],
      options,
    );
    if (accepts) await ops.decide({ accept: [ops.first.found[0].id], now: NOW - 15 * DAY });
    ops.post([RED, GREEN]);
    await ops.review();
    expect(outdated(await ops.compile())).toMatch(/van is white.*\n.*Scratch that/);
  });

  test("for good, though the one between is deleted", async () => {
    const blue = say(200, "Now the Tarnwick van goes blue.");
    const made = [red, green, { subject: "Tarnwick", quote: blue.text, old: "the Tarnwick van stays green" }];
    const ops = await withFacts([...AROUND, RED, GREEN, blue], made);
    await ops.compile();
    ops.post([...AROUND, RED, blue]);
    await ops.compile();
    expect(await quotesOf(ops)).toEqual([blue.text]);
  });

  test("only if it is the one that is meant, when two have the same words", async () => {
    const [acme, birch] = ["Acme", "Birch"].map((name, n) =>
      say(400 + n, `${name} is billed on the first of the month.`),
    );
    const later = say(1, "Birch wants the 15th.");
    const made = [acme, birch].map(({ text }) => ({ subject: text.split(" ")[0], quote: text }));
    const ops = await withFacts(
      [acme, birch],
      [...made, { subject: "Birch", quote: later.text, old: "billed on the first of the month" }],
    );
    ops.post([acme, birch, later]);
    await ops.review();
    expect(await quotesOf(ops)).toEqual([acme.text, later.text]);
  });
});

describe("a fact goes", () => {
  test("when its message is deleted, from every file, and what it ended stands again", async () => {
    const ops = await withFacts([...AROUND, RED, GREEN], [red, green]);
    await ops.compile();
    ops.post([...AROUND, RED]);
    expect(factsIn(await ops.compile())).toContain("painted red");
    expect(filesHolding(ops, /Scratch that/)).toEqual([]);
  });

  test("also from the ledger of an agent that has left the config", async () => {
    const agents = { gone: { workspace: "gone", slack: { channels: ["ops"] } } };
    const ops = await withFacts([...AROUND, RED], [red], { top: { agents } });
    await ops.compile();
    expect(filesHolding(ops, /painted red/).join()).toContain("facts/gone");
    ops.configure({ slack: { channels: ["ops"] } }, { slack: { export: "export" } });
    ops.post(AROUND);
    await ops.compile();
    expect(filesHolding(ops, /painted red/).join()).not.toContain("facts/");
  });

  test("without its context and its subject, when only their message is deleted", async () => {
    const [asked, said] = [
      say(6, "What about the quince order?"),
      say(5, "We take twelve crates of it each week.", BEN),
    ];
    const ops = await withFacts(
      [...AROUND, asked, said],
      [{ subject: "quince", quote: said.text, context: asked.text }],
    );
    await ops.compile();
    ops.post([...AROUND, said]);
    expect(factsIn(await ops.compile())).toContain(`### #ops (external)\n\n2026-03-12 Ben in #ops: ${said.text}\n`);
    expect(filesHolding(ops)).toEqual([]);
  });

  test("without its subject, when that note becomes private", async () => {
    const ops = await withFacts([RED], [{ ...red, subject: "Quince" }], { files: { "vault/Quince.md": "A plan." } });
    expect(factsIn(await ops.compile())).toContain("### Quince");
    ops.write({ "vault/Quince.md": "---\nprivate: true\n---\nA plan." });
    expect(factsIn(await ops.compile())).toContain("### #ops");
    expect(filesHolding(ops).filter((file) => file.includes("facts"))).toEqual([]);
  });

  test("when it is a bare answer, and its question is deleted", async () => {
    const [asked, said] = [say(6, "Is the depot closed for good?"), say(5, "yes", BEN)];
    const ops = await withFacts([...AROUND, asked, said], [{ subject: "Ben", quote: "yes", context: asked.text }]);
    expect(factsIn(await ops.compile())).toContain("yes");
    ops.post([...AROUND, said]);
    expect(factsIn(await ops.compile())).toBe("");
  });

  test("when an edit takes it back in other words", async () => {
    const ops = await withFacts([RED], [red]);
    ops.post([{ ...RED, text: `${RED.text} Edit: no, it is not.` }]);
    ops.mock.answer = () => claims();
    await ops.review();
    expect(await ops.facts()).toEqual([]);
  });

  test("when other words of its message are forgotten, and what it ended stays ended", async () => {
    const ops = await withFacts([RED, { ...GREEN, text: `${GREEN.text} Quince harbour.` }], [red, green]);
    await ops.compile();
    await forgetWords(await ops.config(), { words: "quince harbour", now: NOW });
    expect(ops.read("ops/memory/boot-payload.md")).not.toMatch(/Scratch that|painted red/);
    expect(filesHolding(ops, /Scratch that/).filter((file) => !/^export|history/.test(file))).toEqual([]);
    expect(await ops.facts({ withEnded: true })).toMatchObject([
      { quote: RED.text, ended: expect.stringContaining("no longer shown") },
    ]);
  });

  test("with its channel's archive, though the agent no longer reads that", async () => {
    const ops = await withFacts([RED], [red]);
    await ops.compile();
    ops.configure({}, { slack: { export: "export" } });
    const config = await ops.config();
    await forgetArchives(config, findArchives(config, { channel: "ops" }), NOW);
    expect(filesHolding(ops, /painted red/).filter((file) => !file.startsWith("export"))).toEqual([]);
  });

  test("for good when it is dropped, though a model finds it again in other words", async () => {
    const ops = await withFacts([RED], [red]);
    const [{ id }] = await ops.facts();
    await expect(dropFacts(await ops.config(), [id, "fa_none"], NOW)).rejects.toThrow("Nothing was changed");
    expect((await ops.cli(["facts", "tarn", "--now", NOW_ISO])).stdout).toBe(
      `Tarnwick\n  ${id}  2026-02-23 Ada in #ops: ${RED.text}\n`,
    );
    expect(await ops.cli(["facts", "--drop", id, "--now", NOW_ISO])).toMatchObject({ code: 0 });
    fs.rmSync(ops.at(".boot-payload/facts"), { recursive: true });
    fs.rmSync(ops.at(".boot-payload/answers"), { recursive: true });
    ops.mock.answer = pointingAt({ ...red, quote: "to be painted red" });
    expect((await ops.review()).model.asked).toBe(1);
    expect([await ops.facts({ withEnded: true }), (await ops.compile()).text.includes("painted")]).toEqual([[], false]);
  });
});

describe("a fact stays", () => {
  test("while its channel is out of the config, and is shown again with it", async () => {
    const ops = await withFacts([RED], [red]);
    await ops.compile();
    const config = ops.read("agents.config.json");
    ops.configure({}, { slack: { export: "export" } });
    expect((await ops.compile()).text).not.toContain("painted red");
    ops.write({ "agents.config.json": config });
    expect(factsIn(await ops.compile())).toContain("painted red");
  });

  test("when its subject's note is renamed, and the next review names the new one", async () => {
    const ops = await withFacts([RED], [{ ...red, subject: "Birch" }], { files: { "vault/Birch.md": "A hotel." } });
    fs.renameSync(ops.at("vault/Birch.md"), ops.at("vault/Cedar.md"));
    await ops.compile();
    ops.mock.answer = pointingAt({ ...red, subject: "Cedar" });
    await ops.review();
    expect(await ops.facts()).toMatchObject([{ subject: "Cedar" }]);
  });

  test.each([
    ["while Slack cannot be read and no archive is kept", "export", { history: { days: 0 }, slack: { days: 30 } }],
    ["while its week of the archive is lost", ".boot-payload/archive/slack/C100/2026-02-23.jsonl", {}],
  ])("%s", async (_, lost, agent) => {
    const ops = await withFacts([...AROUND, RED], [red], { agent });
    await ops.compile();
    for (const file of new Set([lost, "export", ".boot-payload/cache"])) fs.rmSync(ops.at(file), { recursive: true });
    if (lost !== "export") ops.write(exportFiles({ ops: AROUND }));
    expect(factsIn(await ops.compile())).toBe("");
    expect(filesHolding(ops, /painted red/).join()).toContain("facts/ops");
  });

  test("while its agent has hidden the words from itself", async () => {
    const ops = await withFacts([RED], [red]);
    const id = hide(ops.at(".boot-payload"), "ops", "painted red", NOW);
    expect((await ops.compile()).text).not.toContain("painted red");
    undo(ops.at(".boot-payload"), id);
    expect(factsIn(await ops.compile())).toContain("painted red");
  });

  test("through a compile with the clock set back", async () => {
    const ops = await withFacts([RED], [red]);
    expect(factsIn(await ops.compile({ now: NOW - 100 * DAY }))).toBe("");
    expect(factsIn(await ops.compile())).toContain("painted red");
  });

  test.each([
    ["damaged", (text) => text.replace("painted", "paint"), "is damaged"],
    ["newer", (text) => text.replace('"v":1', '"v":2'), "from a newer boot-payload"],
  ])("in a %s file, which is named, and the other facts are shown", async (_, change, cause) => {
    const ops = await withFacts([RED, GREEN], [red, { ...green, old: "" }]);
    const [[file, text]] = Object.entries(ops.tree(".boot-payload/facts"));
    ops.write({ [file]: change(text) });
    const payload = await ops.compile();
    await ops.review();
    expect([factsIn(payload).includes("stays green"), section(payload.text, "Status").includes(cause)]).toEqual([
      true,
      true,
    ]);
    if (cause.includes("newer")) expect(ops.read(file)).toBe(change(text));
  });
});

test("what version 1 stored as a finding opens as a fact; the invented files in v1/ may never change", async () => {
  const ops = await reviewed({ top: { model: undefined } });
  fs.cpSync(path.join(ROOT, "test/sources/facts/v1"), ops.at(".boot-payload"), { recursive: true });
  const found = [{ id: expect.any(String), by: "model", summary: "Acme pays only by cards." }];
  expect((await ops.review({ dryRun: true })).found).toMatchObject(found);
  expect(outdated(await ops.compile())).toContain("only cards");
  expect([ops.has(".boot-payload/findings/ops"), (await ops.review()).found]).toMatchObject([false, found]);
  expect(await ops.facts()).toMatchObject([{ subject: "Acme" }]);
});

describe("a fact that an agent logs", () => {
  const fact = (id, summary, more) => entry(id, summary, { type: "fact", subject: "Keys", ...more });
  const logging = (...entries) =>
    reviewed({ messages: [], files: { [LOG]: jsonl(...entries) }, top: { agents: { sales: { workspace: "sales" } } } });

  test("stands under Facts at any age, only there, and for other agents only when shared", async () => {
    const old = { ts: "2020-01-01T00:00:00Z" };
    const ops = await logging(
      fact("a", "Ines has one.", old),
      fact("b", "Bo has one.", { share: true, until: "2026-04-01" }),
    );
    const { payloads } = await ops.compile();
    expect(factsIn(payloads[0])).toContain(
      "### Keys\n\n2020-01-01 ops: Ines has one. [a]\n2026-03-11 ops: Bo has one. [b] [until 2026-04-01]\n",
    );
    expect([section(payloads[0].text, "Feedback"), earlierIn(payloads[0])]).toEqual(["", ""]);
    expect(["Ines", "Bo has"].map((words) => payloads[1].text.includes(words))).toEqual([false, true]);
  });

  test.each([
    ["a later fact", fact("b", "Bo took them over.", { supersedes: "a" })],
    ["a withdrawal", entry("b", "That was wrong.", { type: "withdraw", supersedes: "a" })],
  ])("is ended by %s", async (_, later) => {
    const ops = await logging(fact("a", "Ines has the keys."), later);
    expect((await ops.compile()).text).not.toContain("Ines has the keys");
    expect((await recallIn(ops, "Ines keys")).text).toMatch(new RegExp(`ENDED on 2026-03-11 by:\\n.*${later.summary}`));
  });

  test("is ended by a correction, also for an agent that does not see that", async () => {
    const correction = entry("b", "Bo has the keys.", { replaces: "Ines has the keys", ts: "2026-03-12T09:00:00Z" });
    const ops = await logging(fact("a", "Ines has the keys.", { share: true }), correction);
    const { payloads } = await ops.compile();
    expect([await ops.facts(), /keys/.test(payloads[1].text)]).toEqual([[], false]);
  });

  test("marks the wording that it replaces, until its last day", async () => {
    const ops = await logging(
      fact("a", "Acme pays in cash.", { replaces: "pays by bank transfer", until: "2026-03-12" }),
    );
    const { text } = await ops.compile();
    expect([text.includes("[SUPERSEDED by"), section(text, "Feedback")]).toEqual([true, ""]);
    expect((await ops.compile({ now: NOW + DAY })).text).not.toMatch(/SUPERSEDED by|cash/);
  });

  test("is ended by what someone says later", async () => {
    const said = say(1, "Bo took the keys over.");
    const options = { files: { [LOG]: jsonl(fact("a", "Ines has the keys.")) } };
    const ops = await withFacts([said], [{ subject: "keys", quote: said.text, old: "Ines has the keys" }], options);
    expect(await ops.facts()).toMatchObject([{ subject: "Keys", quote: said.text }]);
  });

  test("comes from feedback-log, which refuses a last day that is none", async () => {
    const ops = await logging();
    const log = (more) =>
      run("feedback-log", ["--stdin", "--now", NOW_ISO], {
        cwd: ops.at("ops"),
        input: JSON.stringify({ type: "fact", summary: "Ines has one.", ...more }),
      });
    expect(await log({ until: "2026-02-30" })).toMatchObject({ code: 2, stderr: expect.stringContaining("not a day") });
    expect((await log({ type: "session_close", subject: "Keys" })).code).toBe(2);
    const { stdout } = await log({ subject: "Keys", until: "2026-03-31" });
    expect(await ops.facts()).toMatchObject([
      { id: stdout.trim(), subject: "Keys", until: "2026-03-31", agents: ["ops"] },
    ]);
  });
});
