import { expect, test } from "vitest";
import { count } from "../support/team.ts";
import { expectConversations, expectToLog, expectToStayCurrent, QUESTION, stage, TITLE } from "./stage.ts";

const OFFLINE = {
  OPENCODE_DISABLE_AUTOUPDATE: "1",
  OPENCODE_DISABLE_MODELS_FETCH: "1",
  OPENCODE_DISABLE_DEFAULT_PLUGINS: "1",
  OPENCODE_DISABLE_LSP_DOWNLOAD: "1",
};

function files({ url }, more = {}) {
  const local = {
    npm: "@ai-sdk/openai-compatible",
    options: { baseURL: `${url}/v1`, apiKey: "dummy" },
    models: { test: { limit: { context: 1_000_000, output: 1000 } } },
  };
  const config = { model: "local/test", enabled_providers: ["local"], share: "disabled", provider: { local } };
  return { "home/.config/opencode/opencode.json": JSON.stringify({ ...config, ...more }) };
}

test("opencode has the latest payload once, also in a subfolder and a subagent, and logs an amount", async () => {
  const ops = await stage("opencode", files);
  const turn = (text, { resume, cwd = "ops" } = {}) =>
    ops.client("opencode", ["run", ...(resume ? ["--continue"] : []), ...text.split(" ")], {
      cwd,
      PWD: ops.at(cwd),
      ...OFFLINE,
    }).done;
  await expectToStayCurrent(ops, turn);
  expect(await ops.doctor()).toEqual(["ok", "ok", "ok", "ok"]);
  await expectToLog(ops, turn, (command) => ({ tool: /^bash$/, input: { command, description: "Log" } }));
  expect(count(await ops.sent(turn("Hi.", { cwd: "ops/sub" })), TITLE)).toBe(1);

  ops.calls.push({ tool: /^task$/, input: { subagent_type: "general", description: "Look", prompt: "Look around." } });
  await ops.sent(turn("Delegate."));
  expect(count(ops.requests.find(({ text }) => !text.includes("Delegate.")).text, TITLE)).toBe(1);
});

const SECOND = "../../opencode-2/node_modules/.bin/opencode";

test.each([
  { version: 1, program: "opencode", args: [], delegate: /^task$/, shell: /^bash$/ },
  { version: 2, program: SECOND, args: ["--standalone"], delegate: /^subagent$/, shell: /^shell$/ },
])(
  "what is typed into the dialogs of opencode $version is remembered, and an undone turn is not",
  async ({ program, args, delegate, shell }) => {
    const ops = await stage("opencode", (place) => files(place, { permission: { bash: "ask" } }));
    const terminal = await ops.terminal(program, args, "anything", { PWD: ops.at("ops"), ...OFFLINE });
    const { id: _, ...question } = QUESTION;
    ops.calls.push({ tool: /^question$/, input: { questions: [question] } });
    await terminal.command("Book it.");
    await terminal.dialog("own answer", "3", "The garden.", "Enter");
    expect(count(await terminal.requestWith("The garden."), TITLE)).toBe(1);

    const task = { description: "Look", prompt: "Look around." };
    ops.calls.push(
      { tool: delegate, input: { ...task, [program === SECOND ? "agent" : "subagent_type"]: "general" } },
      { tool: shell, input: { command: "touch sent" } },
    );
    await terminal.command("Delegate.");
    await terminal.dialog("Permission required", "Right", "Right", "Enter", "Touch nothing.", "Enter");
    await terminal.ask("The fee is $900.");
    const before = [
      "User: Book it.",
      "ops: Which room?",
      "User: The garden.",
      "User: Delegate.",
      "User: Touch nothing.",
    ];
    await expectConversations(ops, [...before, "User: The fee is $900."]);
    await terminal.command("/undo");
    await expectConversations(ops, before);
    await terminal.dialog("900", "Ctrl-U");
    await terminal.ask("Leave the fee.");
    await expectConversations(ops, [...before, "User: Leave the fee."]);
  },
);
