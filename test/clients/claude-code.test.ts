import fs from "node:fs";
import { expect, test } from "vitest";
import { count } from "../support/team.ts";
import {
  expectConversations,
  expectToBeBlocked,
  expectToLog,
  expectToStayCurrent,
  POINTER,
  QUESTION,
  stage,
  TITLE,
} from "./stage.ts";

function files({ workspace }) {
  const own = {
    hasCompletedOnboarding: true,
    customApiKeyResponses: { approved: ["dummy"] },
    projects: { [workspace]: { hasTrustDialogAccepted: true } },
  };
  return {
    "home/.claude.json": JSON.stringify(own),
    "ops/.claude/settings.local.json": JSON.stringify({ enabledMcpjsonServers: ["boot-payload"] }),
  };
}

async function claude() {
  const ops = await stage("claude-code", files, "--strict");
  const local = {
    ANTHROPIC_BASE_URL: ops.url,
    ANTHROPIC_API_KEY: "dummy",
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
    DISABLE_AUTOUPDATER: "1",
  };
  const turn = (text, { resume, cwd } = {}) =>
    ops.client("claude", [...(resume ? ["--continue"] : []), "-p", text], { cwd, ...local }).done;
  return { ops, turn, local };
}

test("Claude Code has one copy of the payload through three resumes, and hears what changed", async () => {
  const { ops, turn } = await claude();
  await expectToStayCurrent(ops, turn);
  expect(fs.lstatSync(ops.at("ops/.claude/boot-payload.md")).isSymbolicLink()).toBe(true);
  expect(await ops.doctor()).toEqual(["ok", "ok", "ok", "ok"]);

  await ops.sent(turn("/compact", { resume: true }));
  ops.write({ "ops/memory/working-context/later.md": "The boiler is mended." });
  await ops.compile();
  const compacted = await ops.sent(turn("And now?", { resume: true }));
  expect([
    count(compacted, TITLE),
    compacted.includes("Ines has the keys."),
    compacted.includes("The boiler is mended."),
  ]).toEqual([1, true, true]);
  await expectToBeBlocked(ops, turn);
});

test("Claude Code logs an amount unattended, and may run nothing else of ours", async () => {
  const { ops, turn } = await claude();
  const shell = (command) => ({ tool: /^Bash$/, input: { command } });
  // It holds a command with a quote inside braces for approval.
  await expectToLog(ops, turn, (command) => shell(command.replace(/^\{(.*)\}$/m, "$1")));

  const [recall] = /(?<=`)[^`]* recall [^`"]*/.exec(ops.payload);
  ops.calls.push(shell(`${recall} "Fact 17"`));
  expect(count(await ops.sent(turn("Look it up.")), "End 17.")).toBe(count(ops.payload, "End 17.") + 1);
  ops.calls.push(shell(recall.replace(" recall ", " compile ")));
  expect(await ops.sent(turn("Compile."))).toContain("requires approval");
});

test("Claude Code points a start in a subfolder, and an Explore subagent, to the payload", async () => {
  const { ops, turn } = await claude();
  expect(await ops.sent(turn("Hi.", { cwd: "ops/sub" }))).toMatch(POINTER);
  const input = { subagent_type: "Explore", description: "Look", prompt: "Look around.", run_in_background: false };
  ops.calls.push({ tool: /^(?:Agent|Task)$/, input });
  await ops.sent(turn("Delegate."));
  expect(ops.requests.find(({ text }) => !text.includes("Delegate.")).text).toMatch(POINTER);
});

test("in its terminal, Claude Code hears each change once through a resume, /compact and /clear", async () => {
  const { ops, local } = await claude();
  const first = await ops.terminal("claude", [], "v2.", local);
  await first.ask("First.");
  await first.exit();
  await ops.learn("The van is booked.");
  const terminal = await ops.terminal("claude", ["--continue"], "First.", local);
  const expectOnce = (text, fact) => expect([count(text, TITLE), count(text, fact)]).toEqual([1, 1]);
  expectOnce(await terminal.ask("Second."), "The van is booked.");
  for (const command of ["/compact", "/clear"]) {
    await ops.learn(`This was before ${command}.`);
    await terminal.command(command);
    expectOnce(await terminal.ask(`After ${command.slice(1)}?`), `This was before ${command}.`);
  }
});

test("what is typed into Claude Code's dialogs is remembered, a rewound turn is not, and a branch repeats nothing", async () => {
  const { ops, local } = await claude();
  ops.write({ "ops/.claude/commands/note.md": "Note this: $ARGUMENTS" });
  const terminal = await ops.terminal("claude", ["--permission-mode", "default"], "v2.", local);
  const touch = { tool: /^Bash$/, input: { command: "touch sent" } };
  async function answer(prompt, calls, title, keys, words, last = "Enter") {
    ops.calls.push(...calls);
    await terminal.command(prompt);
    await terminal.dialog(title, ...keys, words, last);
    await terminal.requestWith(words);
  }
  const no = ["Down", "Down", "Down", "Tab"];
  await answer("Send it.", [touch], "want to proceed?", no, "Never by mail.");
  await answer("Post it.", [touch], "want to proceed?", ["Tab"], "And copy Ines.");
  const { id: _, ...question } = QUESTION;
  const ask = { tool: /^AskUserQuestion$/, input: { questions: [{ ...question, multiSelect: false }] } };
  await answer("Book it.", [ask], "Which room?", ["Down", "Down"], "The garden.");
  const input = { subagent_type: "general-purpose", description: "Look", prompt: "Look around." };
  const delegate = [
    { tool: /^Agent$/, input },
    { ...touch, notAfter: "Delegate." },
  ];
  await answer("Delegate.", delegate, "want to proceed?", no, "Touch nothing.");
  const plan = [
    { tool: /^ToolSearch$/, input: { query: "select:ExitPlanMode" } },
    { tool: /^ExitPlanMode$/, input: {} },
  ];
  await terminal.command("/note 月末締め");
  await terminal.requestWith("Note this: 月末締め");
  ops.calls.push(plan[0]);
  await terminal.command("/plan Paint the hall.");
  await expect.poll(() => ops.requests.at(-1).tools, { timeout: 30_000 }).toContain("ExitPlanMode");
  const [planFile] = /\.claude\/plans\/[\w-]+\.md/.exec(ops.requests.at(-1).text);
  ops.write({ [`home/${planFile}`]: "# Two coats of paint" });
  await answer("Show it.", [plan[1]], "like to proceed?", ["Down", "Down"], "Oil, not paint.");

  await terminal.ask("The fee is $900.");
  const before = [
    ...["User: Send it.", "User: Never by mail.", "User: Post it.", "User: And copy Ines."],
    ...["User: Book it.", "ops: Which room?", "User: The garden.", "User: Delegate.", "User: Touch nothing."],
    ...["User: /note 月末締め", "User: /plan Paint the hall.", "User: Show it.", "User: Oil, not paint."],
  ];
  await expectConversations(ops, [...before, "User: The fee is $900."]);
  await terminal.command("/rewind");
  await terminal.dialog("(current)", "Up", "Enter", "Enter", "Ctrl-U");
  await terminal.ask("Leave the fee.");
  await terminal.command("/branch");
  await terminal.ask("Shorter.");
  await expectConversations(ops, [...before, "User: Leave the fee.", "User: Shorter."]);
});
