import fs from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { preflight } from "../../../src/runtimes/preflight.ts";
import { seenIn } from "../../../src/runtimes/shared-channels.ts";
import { exportTeam } from "../../support/export.ts";
import { say } from "../../support/slack.ts";
import { count, DAY, jsonl, NOW, prose, section, team } from "../../support/team.ts";
import { at, claudeFile, claudeLines, INJECTED, SESSIONS, withHomes } from "../../support/transcripts.ts";

const talker = (files, top) => withHomes(team(files, { conversations: {} }, top));
const linesOf = (text, title = "Conversations") => section(text, title).match(/(?<=\d )(User|ops): .*/g);

test.each(Object.keys(SESSIONS))(
  "%s gives what was said in this workspace and nothing else, and outlives its transcript",
  async (runtime) => {
    const ops = talker({}, { agents: { inner: { workspace: "ops/inner" } } });
    const first = [2, "The retainer is $4,500.", "Noted."];
    SESSIONS[runtime](ops, ops.at("ops"), [first]);
    SESSIONS[runtime](ops, ops.at("ops/drafts"), [[1.5, "From a subfolder.", "Yes."]]);
    for (const other of ["ops-other", "ops/inner"]) SESSIONS[runtime](ops, ops.at(other), [[2, "Another's.", "No."]]);
    await ops.compile();
    SESSIONS[runtime](ops, ops.at("ops"), [first, [1, "Be brief.", "I will."]]);
    const { text, stats } = await ops.compile();
    const said = [
      "User: The retainer is $4,500.",
      "ops: Noted.",
      "User: From a subfolder.",
      "ops: Yes.",
      "User: Be brief.",
      "ops: I will.",
    ];
    expect([linesOf(text), stats.warnings]).toEqual([said, []]);
    expect(Object.values(ops.tree(".boot-payload")).join()).not.toMatch(new RegExp(`${INJECTED}|Another's`));
    for (const home of ["claude", "codex", ".gemini", "pi", "data"])
      fs.rmSync(ops.at(home), { recursive: true, force: true });
    const later = (await ops.compile({ now: NOW + 40 * DAY })).text;
    expect([linesOf(later), linesOf(later, "Earlier")]).toEqual([null, said.slice(0, -1)]);
    expect(later).toMatch(/Nothing recent in conversations in .* \(newest: 2026-03-12\)/);
  },
);

test("without `conversations`, or from another runtime, none are read", async () => {
  for (const agent of [{}, { conversations: { from: ["codex"] } }]) {
    const ops = withHomes(team({}, agent));
    SESSIONS["claude-code"](ops, ops.at("ops"), [[2, "Private.", "Yes."]]);
    await ops.compile();
    expect(Object.values(ops.tree(".boot-payload")).join()).not.toContain("Private.");
  }
});

test("only what is new is read, and a line that is half written waits", async () => {
  const ops = talker();
  const [file, cwd] = [claudeFile(ops.at("ops")), ops.at("ops")];
  ops.write({ [file]: claudeLines(cwd, [[3, "One.", "Yes."]]) });
  const next = claudeLines(cwd, [[2, "Two.", "Yes."]]);
  const cut = next.indexOf("tool_result");
  await ops.compile();
  const opened = vi.spyOn(fs, "openSync");
  await ops.compile();
  expect(opened.mock.calls.filter(([name]) => name === ops.at(file))).toEqual([]);
  opened.mockRestore();
  fs.writeFileSync(ops.at(file), ops.read(file).replace("One.", "Uno.") + next.slice(0, cut));
  expect((await ops.compile()).stats.warnings).toEqual([]);
  fs.appendFileSync(ops.at(file), next.slice(cut));
  expect(linesOf((await ops.compile()).text)).toEqual(["User: One.", "ops: Yes.", "User: Two.", "ops: Yes."]);
});

test("a resumed session repeats nothing, a pasted payload and a secret are left out, and an answer is brief", async () => {
  const ops = talker({ "vault/A.md": "From the vault." });
  const cwd = ops.at("ops");
  const turn = [
    2,
    `Before. ${(await ops.compile()).text}After, with ghp_${"a1B2".repeat(9)} and a <system-reminder> tag.`,
    prose(1, 400),
  ];
  const queued = {
    type: "attachment",
    cwd,
    timestamp: at(1),
    attachment: { type: "queued_command", commandMode: "prompt", prompt: "Typed meanwhile." },
  };
  ops.write({
    [claudeFile(cwd)]: claudeLines(cwd, [turn]),
    [claudeFile(cwd, "s2")]: claudeLines(cwd, [turn]) + jsonl(queued),
  });
  const lines = linesOf((await ops.compile()).text);
  expect(lines).toEqual([
    expect.stringMatching(/^User: Before. After, with \[REDACTED.*tag.$/),
    expect.stringMatching(/^ops: .{300,401}…$/),
    "User: Typed meanwhile.",
  ]);
});

test.each([
  ["other records", () => jsonl({ kind: "turn", speaker: "human", words: "Hello." })],
  ["messages of another shape", (cwd) => jsonl({ type: "user", cwd, timestamp: at(1), body: "Hello." })],
  ["no JSON", () => "user: Hello.\n"],
])("a transcript with %s is skipped, with a warning at every run", async (_, content) => {
  const ops = talker();
  SESSIONS["claude-code"](ops, ops.at("ops"), [[2, "Fine.", "Yes."]]);
  ops.write({ [claudeFile(ops.at("ops"), "odd")]: content(ops.at("ops")) });
  await ops.compile();
  const { text, code } = await ops.compile();
  expect([linesOf(text), code]).toEqual([["User: Fine.", "ops: Yes."], 0]);
  expect(text).toMatch(/odd.jsonl: its format is not known/);
});

test("what Slack has too is there once", async () => {
  const answer = `Booked. ${prose(1, 100)}`;
  const ops = withHomes(
    exportTeam([say(2, "<@U2> please book the *hall* for Friday"), say(1.99, answer)], {
      agent: { conversations: {} },
    }),
  );
  SESSIONS["claude-code"](ops, ops.at("ops"), [
    [2, "please book the hall for Friday", answer],
    [1.9, "Friday", "Only here."],
  ]);
  const { text } = await ops.compile();
  expect([count(text, "please book"), count(text, "Booked."), linesOf(text)]).toEqual([
    1,
    1,
    ["User: Friday", "ops: Only here."],
  ]);
});

test("a shared channel gets no conversations: not in Earlier, and not in a suggestion", async () => {
  const files = {
    "vault/Inn.md": "Kickoff is on 16 March.\n\n```\n## Conversations\nA note's code.\n```",
    "ops/memory/2026-01-05.md": "An old day.",
  };
  const ops = withHomes(
    exportTeam([say(900, "Old and public."), say(1, "New and public.")], { files, agent: { conversations: {} } }),
  );
  SESSIONS.codex(ops, ops.at("ops"), [
    [800, "Kickoff moved to 23 March, secretly.", "Secretly."],
    [1, "Secretly.", "Secretly."],
  ]);
  const { text } = await ops.compile();
  expect(["Earlier", "Possibly outdated"].map((title) => section(text, title).includes("secretly"))).toEqual([
    true,
    true,
  ]);
  expect(seenIn({}, preflight(ops.at("ops/memory/boot-payload.md"), NOW)).text).toMatch(
    /^(?![\s\S]*(?:ecretly|An old day))[\s\S]*A note's code[\s\S]*Old and public[\s\S]*New and public[\s\S]*all that is private is left out/,
  );
});

test("a turn that only looks like a Slack message stays", async () => {
  const posted = [say(2, "Send the contract to Acme today."), say(1.99, "The fee is 15%")];
  const ops = withHomes(exportTeam(posted, { agent: { conversations: {} } }));
  SESSIONS["claude-code"](ops, ops.at("ops"), [
    [1.9, "Do not send the contract to Acme today.", "Right."],
    [1.8, "The fee is 1.5%", "Fixed."],
  ]);
  expect(linesOf((await ops.compile()).text)).toHaveLength(4);
});

test("the answer to a picture or a command is not taken for that to the question before", async () => {
  const ops = talker();
  const cwd = ops.at("ops");
  const line = (type, seconds, content) => ({ type, cwd, timestamp: at(1, seconds), message: { content } });
  const turns = [
    ["<channel> tags: is the invoice paid?", "No."],
    [[{ type: "image" }], "That one is."],
    ["<command-name>/model</command-name>\n<command-args>opus</command-args>", "Done."],
  ];
  ops.write({
    [claudeFile(cwd)]: jsonl(
      ...turns.flatMap(([said, answer], n) => [line("user", 2 * n, said), line("assistant", 2 * n + 1, answer)]),
    ),
  });
  expect(linesOf((await ops.compile()).text)).toEqual(["User: <channel> tags: is the invoice paid?", "ops: No."]);
});

test("the turns that Gemini CLI writes down again when it compresses are not said again", async () => {
  const ops = talker();
  SESSIONS.gemini(ops, ops.at("ops"), [[2, "Be brief.", "I will."]]);
  const again = [
    ["user", "A summary."],
    ["gemini", "Got it."],
    ["user", "Be brief."],
    ["gemini", "I will."],
  ];
  const lines = again.map(([type, text]) => ({ timestamp: at(1), type, content: [{ text }] }));
  fs.appendFileSync(ops.at(".gemini/tmp/ops/chats/session-1.jsonl"), jsonl(...lines, { $patch: { updates: [] } }));
  for (let round = 0; round < 2; round++)
    expect(linesOf((await ops.compile()).text)).toEqual(["User: Be brief.", "ops: I will."]);
});

describe("the archive of conversations", () => {
  /** Two agents whose transcripts have been archived, and then deleted by the runtime. */
  async function archived() {
    const ops = talker({}, { agents: { sales: { workspace: "sales", conversations: {} } } });
    for (const name of ["ops", "sales"])
      ops.write({ [claudeFile(ops.at(name))]: claudeLines(ops.at(name), [[2, `Said in ${name}.`, "Noted."]]) });
    await ops.compile();
    fs.rmSync(ops.at("claude"), { recursive: true });
    const heardBy = async (workspaces, options) => {
      const agents = Object.entries(workspaces).map(([name, workspace]) => [name, { workspace, conversations: {} }]);
      ops.write({ "agents.config.json": JSON.stringify({ timezone: "UTC", agents: Object.fromEntries(agents) }) });
      return (await ops.compile(options)).payloads.map(({ text }) => text.match(/Said in \w+/g)?.join());
    };
    return { ...ops, heardBy };
  }

  test.each([
    ["an agent is renamed", { shop: "ops", sales: "sales" }],
    ["two agents swap names", { sales: "ops", ops: "sales" }],
  ])("follows its workspace when %s", async (_, workspaces) => {
    const ops = await archived();
    for (const dryRun of [true, false, false])
      expect(await ops.heardBy(workspaces, { dryRun })).toEqual(["Said in ops", "Said in sales"]);
  });

  test("does not go to a new agent that takes the old name", async () => {
    const ops = await archived();
    fs.mkdirSync(ops.at("new"));
    expect(await ops.heardBy({ ops: "new", shop: "ops" })).toEqual([undefined, "Said in ops"]);
  });

  test("stays with an agent whose workspace is moved", async () => {
    const ops = await archived();
    fs.renameSync(ops.at("ops"), ops.at("moved"));
    expect(await ops.heardBy({ ops: "moved" })).toEqual(["Said in ops"]);
  });

  test("reads a lost week again from the transcripts", async () => {
    const ops = talker();
    ops.write({ [claudeFile(ops.at("ops"))]: claudeLines(ops.at("ops"), [[2, "Said once.", "Noted."]]) });
    await ops.compile();
    fs.rmSync(ops.at(".boot-payload/archive/conversations/ops%20claude-code/2026-03-09.jsonl"));
    expect(await ops.compile()).toMatchObject({ text: expect.stringContaining("Said once."), stats: { warnings: [] } });
  });
});
