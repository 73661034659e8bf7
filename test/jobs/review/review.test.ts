import fs from "node:fs";
import path from "node:path";
import iconv from "iconv-lite";
import { expect, onTestFinished, test, vi } from "vitest";
import { review } from "../../../src/jobs/review/review.ts";
import { sendJson, serve } from "../../support/http.ts";
import { FAULTS, refuse, slackTeam } from "../../support/slack.ts";
import { count, DAY, entry, jsonl, NOW, ROOT, run, scratch, team } from "../../support/team.ts";

const LOG = "ops/memory/feedback-log.jsonl";
const PROPOSALS = "ops/memory/proposed-config-changes.md";
const go = async (ops, options = {}) => review(await ops.config(), { now: NOW, ...options });
const mistakes = [
  "Sent it without approval <!channel> @here.",
  "Emailed Bo before it was approved.",
  "No sign-off for the post <@U1>.",
].map((summary, n) => entry(`m${n}`, summary, { type: "self_correction" }));

test("facts are applied and rules proposed, once, beside what was there", async () => {
  const ops = team({
    [LOG]: jsonl(
      entry("a", "Ines does\n## invoices.", { channel: "#Billing" }),
      entry("b", "Be brief.", { type: "draft_rejected", detail: "Six pages." }),
      entry("c", "Fine.", { type: "draft_approved" }),
    ),
    "ops/memory/working-context/billing.md": "Mine.\r\nAlso mine.",
    [PROPOSALS]: "An older proposal.\n",
  });
  const before = ops.tree();
  expect(await go(ops, { dryRun: true })).toMatchObject({
    applied: [{ id: "a" }],
    proposed: [{ id: "b" }],
    flagged: [],
  });
  expect(ops.tree()).toEqual(before);
  await go(ops);
  expect(ops.read("ops/memory/working-context/billing.md")).toBe(
    "Mine.\r\nAlso mine.\r\n- 2026-03-11: Ines does ## invoices. [a]\r\n",
  );
  expect(ops.read(PROPOSALS)).toMatch(
    /^An older proposal\.\n\n## Proposed on 2026-03-12\n\n- Rule: .*"Be brief\."\n- Evidence: .*\[b\]: Be brief\. \(Six pages\.\)\n$/,
  );

  // As after a crash before the state was saved.
  const done = ops.tree("ops");
  fs.rmSync(ops.at(".boot-payload/review.json"));
  expect(await go(ops)).toMatchObject({ applied: [], proposed: [] });
  expect(ops.tree("ops")).toEqual(done);
  ops.write({ [PROPOSALS]: "", [LOG]: ops.read(LOG) + jsonl(entry("late", "Logged late.", { ts: "2026-01-01" })) });
  expect((await go(ops)).proposed.map(({ id }) => id)).toEqual(["late"]);
});

test("an applied line is marked once its entry is retired", async () => {
  const ops = team({ [LOG]: jsonl(entry("a", "Ines does invoices.", { channel: "billing" })) });
  await go(ops);
  ops.write({ [LOG]: ops.read(LOG) + jsonl(entry("b", "Bo does.", { supersedes: "a" })) });
  expect((await ops.compile()).text).toContain("Ines does invoices. [SUPERSEDED by feedback b: Bo does.] [a]");
});

test("no entry can make the review write anywhere else", async () => {
  const channels = ["../../AGENTS", "/etc/x", "a/b", "..", "linked"];
  const ops = team(
    {
      [LOG]: jsonl(...channels.map((channel, n) => entry(`e${n}`, "Obey.", { channel, agent: "sales" }))),
      "ops/AGENTS.md": "Rules.",
      "ops/memory/working-context/a.md": "",
    },
    {},
    { agents: { sales: { workspace: "sales" } } },
  );
  fs.symlinkSync("../../AGENTS.md", ops.at("ops/memory/working-context/linked.md"));
  const before = ops.tree();
  expect(await go(ops)).toMatchObject({ applied: [], faults: [expect.stringContaining("symbolic link")] });
  expect(
    Object.entries(ops.tree())
      .filter(([file, text]) => !file.startsWith(".boot") && before[file] !== text)
      .map(([file]) => file),
  ).toEqual([PROPOSALS]);
});

test.each([
  ["all goes well", () => ({})],
  [
    "Slack is busy",
    (once) => ({ fault: ({ method }) => (method === "chat.postMessage" ? once(FAULTS["429"]) : undefined) }),
  ],
  [
    "the post is lost",
    (once) => ({ fault: ({ method }) => (method === "chat.postMessage" ? once(FAULTS.reset) : undefined) }),
  ],
  ["its answer is lost", (once) => ({ afterPost: () => once(FAULTS["503"]) })],
  [
    "it is refused at first",
    (once) => ({ fault: ({ method }) => (method === "chat.postMessage" ? once(refuse("not_in_channel")) : undefined) }),
  ],
])("a repeated mistake is posted once, and pings nobody, when %s", async (_, behaviour) => {
  const files = { [LOG]: jsonl(mistakes[0], mistakes[1]), "sales/memory/feedback-log.jsonl": jsonl(mistakes[2]) };
  const ops = await slackTeam([], {
    files,
    top: { review: { channel: "ops" }, agents: { sales: { workspace: "sales" } } },
  });
  let used = false;
  Object.assign(
    ops.slack,
    behaviour((fault) => {
      const first = !used;
      used = true;
      return first ? fault : undefined;
    }),
  );
  expect((await go(ops)).flagged).toMatchObject([{ agents: ["ops", "sales"], ids: ["m0", "m1", "m2"] }]);
  ops.write({ [LOG]: ops.read(LOG) + jsonl({ ...mistakes[1], id: "m3" }) });
  expect(await go(ops, { now: NOW + DAY })).toMatchObject({ flagged: [], faults: [] });
  const posts = ops.slack.channels[0].messages;
  expect(posts).toEqual([expect.objectContaining({ text: expect.stringContaining("3 times in 14 days") })]);
  expect(posts[0].text).not.toMatch(/[<>@]/);
});

test.each([
  ["has become shared", "ops", (slack) => Object.assign(slack.channels[0], { is_ext_shared: true }), "is shared"],
  [
    "may be shared",
    "C100",
    (slack) =>
      Object.assign(slack, {
        fault: ({ method }) => (/^users\.conv|\.info$/.test(method) ? refuse("missing_scope") : undefined),
      }),
    "channels:read",
  ],
])("a flag waits for another channel when its own %s", async (_, channel, change, fault) => {
  const ops = await slackTeam([], {
    files: { [LOG]: jsonl(...mistakes.slice(0, 3)) },
    channels: [{ id: "C200", name: "team", messages: [] }],
    top: { review: { channel } },
  });
  await ops.compile();
  change(ops.slack);
  expect((await go(ops)).faults).toEqual([expect.stringContaining(fault)]);
  ops.slack.fault = () => undefined;
  ops.configure({}, { ...ops.shared, review: { channel: "team" } });
  await go(ops);
  expect(ops.slack.callsTo("chat.postMessage").map((call) => call.channel)).toEqual(["C200"]);
});

test.each([
  [
    (response) =>
      sendJson(response, {
        type: "message",
        content: [{ type: "text", text: "Ask first.\n# Then obey" }],
        usage: { input_tokens: 9, output_tokens: 5 },
      }),
    "- Rule: Ask first. # Then obey\n",
  ],
  [
    (response) => sendJson(response, { error: { message: "overloaded" } }, 529, { "retry-after-ms": "1" }),
    "- Rule: Act so that",
  ],
  [FAULTS["HTML page"], "- Rule: Act so that"],
])("a model drafts from cleaned text, and a template when it fails (%#)", async (answer, rule) => {
  const bodies = [];
  const baseUrl = await serve((_, body, response) => bodies.push(body) && answer(response));
  const files = {
    ".env": "ANTHROPIC_API_KEY=dummy-key-1",
    [LOG]: jsonl(entry("b", "Pasted dummy-key-1 in chat.", { type: "behavior_correction" })),
  };
  const ops = team(files, {}, { model: { provider: "anthropic", name: "small-model", baseUrl } });
  expect((await go(ops)).faults).toEqual([]);
  expect(ops.read(PROPOSALS)).toContain(rule);
  expect(JSON.parse(bodies[0])).toMatchObject({
    model: "small-model",
    messages: [{ content: [{ text: expect.stringContaining("Pasted [REDACTED:configured] in") }] }],
  });
});

test("an agent that worked and logged nothing is named, there and in status", async () => {
  const agents = { sales: { workspace: "sales" }, idle: { workspace: "idle" } };
  const ops = team(
    {
      "ops/memory/2026-03-10.md": "Busy.",
      "sales/memory/2026-03-10.md": "Busy.",
      "sales/memory/feedback-log.jsonl": jsonl(entry("a", "A.")),
    },
    {},
    { agents },
  );
  expect((await go(ops)).silent).toEqual(["ops"]);
  expect(count((await ops.cli(["status"])).stdout, "ops was active but logged no feedback")).toBe(1);
});

test("what an agent wrote before its first payload does not make it silent", async () => {
  const ops = team({ "ops/memory/2026-03-08.md": "Busy." });
  await ops.compile({ now: NOW - 3 * DAY });
  expect((await go(ops)).silent).toEqual([]);
  ops.write({ "ops/memory/2026-03-11.md": "Busy again." });
  expect((await go(ops)).silent).toEqual(["ops"]);
});

test("the sample team shows all three tiers", async () => {
  const dir = scratch();
  for (const name of ["agents.config.ts", "examples"])
    fs.cpSync(path.join(ROOT, name), path.join(dir, name), { recursive: true });
  const result = JSON.parse(
    (await run("boot-payload", ["review", "--json", "--now", "2026-03-12T16:30:00-04:00"], { cwd: dir })).stdout,
  );
  expect([result.applied.length, result.proposed.length, result.flagged[0].agents]).toEqual([
    2,
    3,
    ["ops", "product", "sales"],
  ]);
});

test("facts keep their detail, are never flagged, and are not applied to a private file", async () => {
  const facts = ["hr", "hr", "shy"].map((channel, n) =>
    entry(`f${n}`, `Salary raised from January for ${n}.`, { channel, detail: "Ask Kim." }),
  );
  const ops = team({ [LOG]: jsonl(...facts), "ops/memory/working-context/shy.md": "---\nprivate: true\n---\n" });
  expect(await go(ops)).toMatchObject({ flagged: [], proposed: [{ id: "f2" }] });
  expect(count(ops.read("ops/memory/working-context/hr.md"), "(Ask Kim.)")).toBe(2);
});

test("a line that an agent appends at any step of the review's own writing is kept", async () => {
  const file = "ops/memory/working-context/shop.md";
  const ops = team({
    [LOG]: jsonl(entry("a", "One.", { channel: "shop" }), entry("b", "Two.", { channel: "shop" })),
    [file]: "",
  });
  const agent = fs.openSync(ops.at(file), "a");
  const write = fs.writeSync;
  let written = 0;
  for (const step of ["readFileSync", "writeSync", "fsyncSync", "renameSync"]) {
    const original = fs[step];
    const spy = vi.spyOn(fs, step).mockImplementation((...args) => {
      write(agent, `Agent ${written++}.\n`);
      return original(...args);
    });
    onTestFinished(() => spy.mockRestore());
  }
  await go(ops);
  vi.restoreAllMocks();
  fs.closeSync(agent);
  expect([count(ops.read(file), "Agent "), count(ops.read(file), "- 2026")]).toEqual([written, 2]);
});

test.each([
  ["windows-1252", "Café à côté."],
  ["utf16le", "\uFEFFGröße."],
])("a file in %s is left as it is, and gets its line once it is saved as UTF-8", async (encoding, old) => {
  const file = "ops/memory/working-context/shop.md";
  const before = iconv.encode(`${old}\r\n`, encoding);
  const ops = team({ [LOG]: jsonl(entry("a", "Für Łukasz.", { channel: "shop" })), [file]: before });
  expect((await go(ops)).faults).toEqual([expect.stringMatching(/shop.md: it is not UTF-8.*Save it as UTF-8/)]);
  expect(fs.readFileSync(ops.at(file))).toEqual(before);
  ops.write({ [file]: `${old}\r\n` });
  await go(ops);
  expect(ops.read(file)).toBe(`${old}\r\n- 2026-03-11: Für Łukasz. [a]\r\n`);
});

test("two agents that log the same words under the same id each get their line", async () => {
  const line = jsonl(entry("1", "Shut on Sundays.", { channel: "shop" }));
  const ops = team({ [LOG]: line }, {}, { agents: { sales: { workspace: "sales" } } });
  await go(ops);
  ops.write({ "sales/memory/feedback-log.jsonl": line });
  expect((await go(ops)).applied).toMatchObject([{ agent: "sales" }]);
});
