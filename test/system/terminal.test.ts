import { spawn } from "node:child_process";
import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { LOG, NOTE, withFacts } from "../support/review.ts";
import { say } from "../support/slack.ts";
import { entry, eventually, jsonl, NOW_ISO, program, team } from "../support/team.ts";

/** Runs the program on a pseudo-terminal. */
function onTerminal(args, options) {
  const script = "import pty, sys; pty.spawn(sys.argv[1:])";
  const child = spawn("python3", ["-c", script, process.execPath, program("boot-payload"), ...args], options);
  let screen = "";
  child.stdout.setEncoding("utf8").on("data", (chunk) => {
    screen += chunk;
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  return {
    shows: (pattern) => eventually(() => screen).toMatch(pattern),
    type: (keys) => child.stdin.write(keys),
    ended: new Promise((resolve) => child.on("close", resolve)),
  };
}

function newUser(more = {}) {
  const place = team({
    "work/AGENTS.md": "Mine.",
    "old/A.md": "Old.",
    "My vault/Prices.md": "Bread costs 4.",
    "home/.claude/x": "",
    "home/.codex/x": "",
    ...more,
  });
  const vaults = { a: { path: place.at("old"), ts: 9 }, b: { path: place.at("My vault"), ts: 1, open: true } };
  place.write({ "home/.config/obsidian/obsidian.json": JSON.stringify({ vaults }) });
  return {
    ...place,
    terminal: onTerminal(["init"], { cwd: place.at("work"), env: { ...process.env, HOME: place.at("home") } }),
  };
}

test("init offers the workspace, the open vault and the runtimes, and asks again after a wrong path", async () => {
  const { terminal, read } = newUser();
  const steps = [
    [/looks like an agent's workspace.*\/work\]: /, ""],
    [/name \[assistant\]/, "baker"],
    [/1\. .*My vault\s+2\. .*old/, ""],
    [/A Slack export/, "../old"],
    [/old is not a Slack export/, ""],
    [/found: claude-code, codex/, "codex"],
  ];
  for (const [question, answer] of steps) {
    await terminal.shows(question);
    terminal.type(`${answer}\r`);
  }
  await terminal.shows(/boot-payload wire\s*$/);
  expect(read("work/memory/boot-payload.md")).toMatch(/^# Boot payload: baker[\s\S]*Bread costs 4/);
});

test.each([
  ["baker", "claude-code, codex"],
  ["cook", "claude-code, codex, openclaw"],
])("init offers OpenClaw only to an agent that it has a place for (%s)", async (name, offered) => {
  const agents = { list: [{ id: "cook", workspace: "~/kitchen" }] };
  const { terminal } = newUser({ "home/.openclaw/openclaw.json": JSON.stringify({ agents }) });
  terminal.type(`\r${name}\r\r\r`);
  await terminal.shows(`(found: ${offered})`);
});

test("Ctrl-C at a question of init writes nothing", async () => {
  const { terminal, tree } = newUser();
  await terminal.shows(/workspace/);
  terminal.type("\x03");
  await terminal.shows(/Nothing was written/);
  expect(Object.keys(tree("work"))).toEqual(["work/AGENTS.md"]);
});

test("on a terminal the daemon says what it will do and times each compile, and status then promises a run", async () => {
  const ops = team({}, {}, { schedule: { compile: "*/2 * * * * *" } });
  const terminal = onTerminal(["daemon"], { cwd: ops.dir });
  await terminal.shows(/will compile ops every 2 seconds; review feedback at 07:00/);
  await terminal.shows(/(?:\d\d:\d\d compiled ops in \d+\.\d s[\s\S]*){2}/);
  expect((await ops.json(["status"])).scheduled).toBe(true);
  terminal.type("\x03");
  await terminal.ended;
  expect((await ops.json(["status"])).scheduled).toBe(false);
});

test.each([
  ["", false],
  ["yes", true],
])("init says what a model would be sent, and %j turns it on: %s", async (answer, isOn) => {
  const place = team({ "work/.keep": "", "elsewhere/claude": "" });
  fs.chmodSync(place.at("elsewhere/claude"), 0o755);
  const env = { ...process.env, HOME: place.at("home"), PATH: `${place.at("elsewhere")}:${process.env.PATH}` };
  const terminal = onTerminal(["init", "--runtime", "claude-code"], { cwd: place.at("work"), env });
  terminal.type("\r\r\r\r");
  await terminal.shows(/That sends Anthropic.*Slack messages.*\s+Let it\?/);
  terminal.type(`${answer}\r`);
  await terminal.ended;
  expect(/^ *model: \{ provider: "claude-code"/m.test(place.read("work/agents.config.ts"))).toBe(isOn);
});

test("review walks through the suggestions and corrections, with one key for each", async () => {
  const names = ["Acme", "Birch", "Cedar", "Dunn"];
  const files = {
    ...Object.fromEntries(names.map((name) => [`vault/Clients/${name}.md`, `${name} pays by wire.`])),
    "vault/Fees.md": "The fee is $40 a day.",
    [LOG]: jsonl(entry("fb_1", "The fee is $45.", { replaces: "fee is $40" })),
  };
  const made = names.map((name) => ({
    quote: `${name} wants cards`,
    old: `${name} pays by wire.`,
    summary: `${name} pays by card.`,
  }));
  const ops = await withFacts(
    made.map(({ quote }, n) => say(1 + n, quote)),
    made,
    { files },
  );
  const terminal = onTerminal(["review", "--now", NOW_ISO], { cwd: ops.dir });
  for (const [place, key] of ["p", "a", "r", "", "p"].entries()) {
    await terminal.shows(new RegExp(`${place + 1} of 5.*\\n\\+.*apply \\(p\\).*\\[skip\\]`, "s"));
    terminal.type(`${key}\r`);
  }
  await terminal.ended;
  expect([ops.read(NOTE), ops.read("vault/Clients/Birch.md"), ops.read("vault/Fees.md")]).toEqual([
    "Acme pays by card.",
    "Birch pays by wire.",
    "The fee is $45 a day.",
  ]);
  expect(await ops.review()).toMatchObject({
    found: [{ path: "Clients/Dunn.md" }],
    unmended: [{ paths: ["Clients/Birch.md"] }],
  });
});
