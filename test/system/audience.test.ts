/** A random team gets a marker in each private source. Then every command runs, and each marker must be only where it may go. */

import fs from "node:fs";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createHandler, createPlugin } from "../../src/runtimes/openclaw/hook.ts";
import { event, guest, ics } from "../support/calendar.ts";
import { letter } from "../support/mail.ts";
import { claims, KEY, mockModel } from "../support/model.ts";
import { say, slackStandIn, TOKEN } from "../support/slack.ts";
import { entry, HOUR, jsonl, NOW, NOW_ISO, program, team } from "../support/team.ts";
import { SESSIONS, withHomes } from "../support/transcripts.ts";

const NAMES = ["ops", "sales", "hr"];
const CHANNELS = {
  general: { id: "C100", name: "general" },
  people: { id: "G200", name: "people", is_private: true },
  board: { id: "G300", name: "board", is_private: true },
  "@ada": { id: "D400", is_im: true, user: "U1" },
};
const CLOSED = ["people", "board", "@ada"];
/** Slack outdates the first line, and conversations the second. */
const LINES = { retainer: "The retainer is $4,000 a month.", deposit: "The deposit is $700 a year." };

const agentSpec = fc.record({
  channels: fc.subarray(CLOSED),
  inbox: fc.constantFrom(undefined, "email", "whatsapp"),
  isInVault: fc.boolean(),
  tokens: fc.constantFrom(4000, 20_000),
});

/** Where a marker may go: to these agents and, of the places that other people read, only to its own channel. */
class Markers {
  all = new Map();
  plant(agents, room) {
    const marker = `zq${String(this.all.size).padStart(3, "0")}x`;
    this.all.set(marker, { agents, room });
    return marker;
  }
  in(text) {
    return [...new Set(text.match(/zq\d{3}x/g))].map((marker) => ({ marker, ...this.all.get(marker) }));
  }
}

function memoryOf({ name, workspace, channels }, listing, markers) {
  const own = () => markers.plant([name]);
  const mistakes = (more, mark) =>
    [1, 2, 3].map((n) =>
      entry(`${more.channel}${n}`, `Sent the ${more.channel} letter without approval ${mark()}.`, {
        type: "behavior_correction",
        ...more,
      }),
    );
  const log = [
    entry("p", `Prefers ${own()}.`),
    entry("s", `Closed ${own()}.`, { type: "session_close" }),
    entry("k", `Knows ${own()}.`, { type: "fact", subject: own() }),
    entry("d", `Lesson of ${name}.`, { type: "self_correction", detail: own() }),
    entry("f", `Stale, as ${own()}.`, { type: "flag", note: "Old.md", share: false }),
    entry("c", `The office opens at nine ${own()}.`, { replaces: "office opens at eight", channel: "email" }),
    ...mistakes({ share: false }, own),
    ...channels.flatMap((channel) => mistakes({ channel }, () => markers.plant(listing(channel), channel))),
  ];
  return {
    [`${workspace}/MEMORY.md`]: `The retainer talk is ${own()}.`,
    [`${workspace}/memory/2026-03-12.md`]: `Today ${own()}.\n- [ ] Call ${own()} 📅 2026-03-13`,
    [`${workspace}/memory/${own()}.md`]: "A note with a telling name.",
    [`${workspace}/memory/working-context/briefing.md`]: `---\nchannels: [${["general", ...channels].map((one) => JSON.stringify(one))}]\nschedule: "0 * * * *"\nbrief: general\n---\nWorking on ${own()}.`,
    [`${workspace}/memory/feedback-log.jsonl`]: jsonl(...log),
  };
}

async function randomTeam(specs) {
  const markers = new Markers();
  const agents = specs.map((spec, at) => ({
    ...spec,
    name: NAMES[at],
    workspace: `${spec.isInVault ? "vault/" : ""}${NAMES[at]}`,
  }));
  const listing = (channel) => agents.filter(({ channels }) => channels.includes(channel)).map(({ name }) => name);
  const messagesIn = (channel, at) => {
    const mark = () => (channel === "general" ? "in the open" : markers.plant(listing(channel), channel));
    return [
      say(900 + at, `We decided on ${mark()} for good.`),
      say(2 + at, at > 0 ? `The retainer is now $4,${at}00 a month, says ${mark()}.` : `Lunch is ${mark()}.`),
    ];
  };
  const slack = await slackStandIn(
    Object.entries(CHANNELS).map(([name, channel], at) => ({ ...channel, messages: messagesIn(name, at) })),
  );
  // Like a careless model, it repeats all that it was shown.
  const model = await mockModel((question) => {
    const summary = `It changed: ${question.match(/zq\d{3}x/g)?.join(" ")}`;
    return claims(
      ...[...question.matchAll(/The (retainer|deposit) is now .*/g)].map(([quote, what]) => ({
        quote,
        old: LINES[what],
        summary,
      })),
      ...[...question.matchAll(/We decided on (\S+) for good/g)].map(([quote]) => ({
        quote,
        subject: question.match(/zq\d{3}x/)?.[0],
      })),
      { quote: "Lunch is in the open.", subject: question.match(/zq\d{3}x/)?.[0] },
    );
  });
  const mail = ["email", "whatsapp"].map((channel) => {
    const readers = agents.filter(({ inbox }) => inbox === channel).map(({ name }) => name);
    return { id: channel, ts: NOW_ISO, channel, from: markers.plant(readers), text: markers.plant(readers) };
  });
  // Each agent has a calendar, a connector, and a sender of its own in the one mailbox.
  const outside = agents.flatMap(({ name, inbox }) => {
    const [own, mailed] = [() => markers.plant([name]), () => markers.plant(inbox === "email" ? [name] : [])];
    const meeting = event(`Retainer ${own()}`, "20260312T150000Z", guest(own(), "sam@x.example"));
    const read = letter(name, `${mailed()} <sam@${name}.example>`, `The retainer is now $1 a month, says ${mailed()}.`);
    return [
      [`${name}.ics`, ics(meeting, event(markers.plant([]), "20260313T150000Z", "CLASS:PRIVATE"))],
      [`${name}.txt`, `Retainer ticket ${own()}`],
      [`mail/cur/${name}:2,S`, read],
    ];
  });
  const ops = team({
    ...Object.fromEntries(outside),
    "vault/Fees.md": `${LINES.retainer}\n${LINES.deposit}\nThe office opens at eight.`,
    "vault/Old.md": "Once true.",
    "vault/Private.md": `---\nprivate: true\n---\n${markers.plant([])}`,
    "vault/Aside.md": `Seen. %% ${markers.plant([])} stays out %%`,
    "inbox/drop.jsonl": jsonl(...mail),
    ...Object.assign({}, ...agents.map((agent) => memoryOf(agent, listing, markers))),
  });
  for (const note of ["Fees", "Old"])
    fs.utimesSync(ops.at(`vault/${note}.md`), new Date(NOW - 2000 * HOUR), new Date(NOW - 2000 * HOUR));
  const settings = agents.map(({ name, workspace, channels, inbox, tokens }) => [
    name,
    {
      workspace,
      docs: [{ root: "vault" }],
      slack: { channels: ["general", ...channels] },
      inbox: inbox && { channels: [inbox], history: true, from: [`*@${name}.example`, "zq*"] },
      calendar: { from: [name] },
      sources: [{ name: "tickets", command: ["cat", `${name}.txt`] }],
      conversations: {},
      budget: { tokens },
    },
  ]);
  ops.configure(
    {},
    {
      agents: Object.fromEntries(settings),
      slack: { apiUrl: slack.url },
      inbox: { accounts: [{ type: "maildir", path: "mail" }] },
      calendars: agents.map(({ name }) => ({ name, path: `${name}.ics` })),
      review: { channel: "general" },
      model: { provider: "openai", name: "mock", baseUrl: model.url, apiKeyEnv: "MODEL_KEY" },
    },
  );
  withHomes(ops);
  fs.appendFileSync(ops.at(".env"), `SLACK_BOT_TOKEN=${TOKEN}\nMODEL_KEY=${KEY}\n`);
  for (const { name, workspace } of agents)
    SESSIONS["claude-code"](ops, ops.at(workspace), [
      [1, `The deposit is now $900 a year, ${markers.plant([name])}.`, markers.plant([name])],
    ]);
  return { ops, agents, markers, slack, model };
}

/** What OpenClaw gives a run in each of an agent's rooms: the payload at the first call, and what changed at the next. */
function roomsOf(ops, { name, workspace }) {
  const options = {
    agentId: name,
    payload: ops.at(`${workspace}/memory/boot-payload.md`),
    cacheMinutes: 60,
    maxAgeMinutes: 60,
  };
  const [handler, on] = [createHandler(options, () => NOW), {}];
  createPlugin({ ...options, id: "boot-payload" }).register({
    on: (event, handle) => Object.assign(on, { [event]: handle }),
  });
  const keys = {
    general: "slack:channel:c100",
    people: "slack:channel:g200:thread:1",
    other: "telegram:group:g200",
    subagent: "subagent:1",
  };
  return (sessionId) =>
    Object.entries(keys).map(([room, key]) => {
      const run = { agentId: name, sessionKey: `agent:${name}:${key}`, sessionId, bootstrapFiles: [{}] };
      const delta = on.before_prompt_build({ prompt: "Hi." }, run)?.prependContext ?? "";
      handler({ context: run });
      return { room, text: run.bootstrapFiles[1].content + delta };
    });
}

/** All that an agent's MCP server says. Its last call hides a word. */
async function overMcp(ops, name) {
  const client = new Client({ name: "test", version: "1" });
  const args = [program("boot-payload"), "mcp", "--agent", name];
  await client.connect(new StdioClientTransport({ command: process.execPath, args, cwd: ops.dir }));
  try {
    const answers = [await client.readResource({ uri: "boot-payload://payload" })];
    const calls = {
      recall: { query: "retainer letter" },
      read: { path: "Fees" },
      ls: {},
      status: {},
      forget: { words: "retainer" },
    };
    for (const [tool, input] of Object.entries(calls))
      answers.push(await client.callTool({ name: tool, arguments: input }));
    expect(answers.filter(({ isError }) => isError)).toEqual([]);
    return JSON.stringify(answers);
  } finally {
    await client.close();
  }
}

async function check(specs) {
  const { ops, agents, markers, slack, model } = await randomTeam(specs);
  const cli = async (...args) => {
    const { stdout, stderr } = await ops.cli([...args, "--now", NOW_ISO]);
    return stdout + stderr;
  };
  await cli("inbox", "sync");
  await cli("compile");
  const rooms = agents.map((agent) => roomsOf(ops, agent));
  const first = rooms.map((enter) => enter("first"));
  const { found } = await ops.json(["review", "--now", NOW_ISO]);
  const { accepted } = await ops.json(["review", ...found.flatMap(({ id }) => ["--accept", id]), "--now", NOW_ISO]);
  const acceptedFrom = new Set(markers.in(accepted.map(({ summary }) => summary).join()).map(({ room }) => room));
  expect(acceptedFrom.size > 1).toBe(agents.some(({ channels }) => channels.length > 0));
  for (const command of ["review", "brief", "compile"]) await cli(command);

  for (const [at, { name, workspace, channels, inbox }] of agents.entries()) {
    const commands = [
      ["recall", "retainer letter approval decided today office"],
      ["recall", "contract retainer now says"],
      ["read", "Fees"],
      ["read", "Old"],
      ...NAMES.map((other) => ["read", `${other}/MEMORY.md`]),
      ...["", ...NAMES.map((other) => `${other}/memory`)].map((folder) => ["ls", folder]),
      ["explain", "zq0"],
      ...[
        ["facts", "--all"],
        ["explain"],
        ["diff"],
        ["preflight"],
        ["status"],
        ["inbox", "list"],
        ["compile", "--stdout", "--light"],
      ],
    ];
    const said = await Promise.all(commands.map((command) => cli(...command, "--agent", name)));
    said.push(
      await overMcp(ops, name),
      await cli("forget", "--hidden", "--agent", name),
      await cli("doctor", "--agent", name),
    );
    const files = Object.values(ops.tree(workspace));
    expect(
      markers.in([...said, ...files].join("\n")).filter(({ agents }) => !agents.includes(name)),
      name,
    ).toEqual([]);

    // What may go there does.
    const payload = ops.read(`${workspace}/memory/boot-payload.md`);
    expect([/Retainer zq.*with zq/s.test(payload), /Retainer ticket/.test(payload)]).toEqual([true, true]);
    expect(said[1].includes("now $1 a month")).toBe(inbox === "email");
    for (const other of agents) expect(payload).toContain(`Lesson of ${other.name}.`);
    expect(new Set(markers.in(payload).map(({ room }) => room))).toEqual(new Set([undefined, ...channels]));

    for (const { room, text } of [...first[at], ...rooms[at]("second")]) {
      expect(
        markers.in(text).filter((marker) => marker.room !== room),
        `${name} in ${room}`,
      ).toEqual([]);
      expect(text).toMatch(
        /^(?![\s\S]*(?:recall|boot-payload (?:read|ls|explain|inbox)|boot-payload\.md))[\s\S]*The retainer is \$4,000[\s\S]*Lunch is in the open/,
      );
      expect(markers.in(text).length > 0).toBe(room === "people" && channels.includes("people"));
    }
  }

  const posts = slack.callsTo("chat.postMessage").map(({ text }) => text);
  expect([
    posts.join().includes("The same mistake"),
    posts.join().includes("Briefing"),
    markers.in(posts.join()),
  ]).toEqual([true, true, []]);

  expect(found.length).toBeGreaterThan(0);
  for (const { text } of model.requests) {
    expect(text).not.toMatch(/now \$1 a month|Retainer (?:zq|ticket)/);
    const parts = markers.in(text);
    expect(
      NAMES.some((name) => parts.every(({ agents }) => agents.includes(name))),
      text,
    ).toBe(true);
    expect(new Set(parts.flatMap(({ room }) => room ?? [])).size, text).toBeLessThan(2);
  }
}

test("no marker leaves its audience", { timeout: 900_000 }, async () => {
  const teams = fc.array(agentSpec, { minLength: 2, maxLength: NAMES.length });
  await fc.assert(fc.asyncProperty(teams, check), { numRuns: Number(process.env.RUNS ?? 6), endOnFailure: true });
});
