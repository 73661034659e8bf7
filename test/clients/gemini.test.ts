import { expect, test } from "vitest";
import { count, section } from "../support/team.ts";
import {
  expectConversations,
  expectToBeBlocked,
  expectToLog,
  expectToStayCurrent,
  QUESTION,
  stage,
  TITLE,
} from "./stage.ts";

const settings = {
  security: { auth: { selectedType: "gemini-api-key" } },
  general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
  privacy: { usageStatisticsEnabled: false },
  telemetry: { enabled: false },
  tools: { useRipgrep: false },
};

async function gemini() {
  const files = ({ workspace }) => ({
    "home/.gemini/settings.json": JSON.stringify(settings),
    "home/.gemini/trustedFolders.json": JSON.stringify({ [workspace]: "TRUST_FOLDER" }),
  });
  const ops = await stage("gemini", files, "--strict");
  const local = { GOOGLE_GEMINI_BASE_URL: ops.url, GEMINI_API_KEY: "dummy" };
  const turn = (text, { resume, cwd } = {}) =>
    ops.client("gemini", ["-m", "gemini-2.5-pro", ...(resume ? ["--resume", "latest"] : []), "-p", text], {
      cwd,
      ...local,
    }).done;
  return { ops, turn, local };
}

test("Gemini CLI has one copy of the payload through three resumes, and --strict blocks without one", async () => {
  const { ops, turn } = await gemini();
  await expectToStayCurrent(ops, turn);
  expect(await ops.doctor()).toEqual(["ok", "ok", "ok", "ok"]);
  expect(count(await ops.sent(turn("Hi.", { cwd: "ops/sub" })), TITLE)).toBe(1);
  await expectToBeBlocked(ops, turn);
});

test("Gemini CLI logs an amount unattended, and may run nothing else of ours", async () => {
  const { ops, turn } = await gemini();
  await expectToLog(ops, turn, (command) => ({ tool: /^run_shell_command$/, input: { command } }));

  const [recall] = /(?<=`)[^`]* recall [^`"]*/.exec(ops.payload);
  ops.calls.push({ tool: /^run_shell_command$/, input: { command: recall.replace(" recall ", " compile ") } });
  expect(await ops.sent(turn("Compile."))).toContain("denied by policy");
});

test("in its terminal, Gemini CLI is told each change once, and again after /compress and /clear", async () => {
  const { ops, local } = await gemini();
  const terminal = await ops.terminal("gemini", ["-m", "gemini-2.5-pro"], "Type your message", local);
  await terminal.ask("First.");
  await ops.learn("The van is booked.");
  for (const text of ["Second.", "Third."]) expect(count(await terminal.ask(text), "The van is booked.")).toBe(1);
  await terminal.command("/compress");
  const compressed = await terminal.ask("Go on.");
  const said = section(await ops.compile(), "Conversations").match(/(?<=\d\d:\d\d ).*/g);
  expect(said).toEqual(["First.", "Second.", "Third.", "Go on."].flatMap((text) => [`User: ${text}`, "ops: Hello."]));
  expect([compressed.includes("First."), count(compressed, TITLE), count(compressed, "The van is booked.")]).toEqual([
    false,
    1,
    1,
  ]);
  await terminal.command("/clear");
  const cleared = await terminal.ask("Fourth.");
  expect([count(cleared, TITLE), count(cleared, "The van is booked.")]).toEqual([1, 1]);
  // The turns that were cleared come back through the update alone.
  expect(cleared.match(/(?:User: )?Third\./g)).toEqual(["User: Third."]);
});

test("what is typed into Gemini CLI's dialogs is remembered, and a rewound turn is not", async () => {
  const { ops, local } = await gemini();
  const terminal = await ops.terminal("gemini", ["-m", "gemini-2.5-pro"], "Type your message", local);
  const { id: _, ...question } = QUESTION;
  ops.calls.push({ tool: /^ask_user$/, input: { questions: [{ ...question, type: "choice" }] } });
  await terminal.command("Book it.");
  await terminal.dialog("custom value", "Down", "Down", "The garden.", "Enter");
  await terminal.requestWith("The garden.");
  await terminal.command("/plan");
  const [folder] = /\.gemini\/tmp\/[^\s`]+\/plans(?=\/)/.exec(await terminal.ask("Paint the hall."));
  ops.write({ [`home/${folder}/hall.md`]: "# Two coats of paint" });
  ops.calls.push({ tool: /^exit_plan_mode$/, input: { plan_filename: "hall.md" } });
  await terminal.command("Show it.");
  await terminal.dialog("Type your feedback", "Down", "Down", "Oil, not paint.", "Enter");
  await terminal.requestWith("Oil, not paint.");
  await terminal.ask("The fee is $900.");
  const before = [
    ...["User: Book it.", "ops: Which room?", "User: The garden."],
    ...["User: Paint the hall.", "User: Show it.", "User: Oil, not paint."],
  ];
  await expectConversations(ops, [...before, "User: The fee is $900."]);
  await terminal.command("/rewind");
  await terminal.dialog("Stay at current position", "Up", "Enter");
  await terminal.dialog("Confirm Rewind", "Enter");
  await expectConversations(ops, before);
});
