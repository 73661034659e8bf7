import { expect, onTestFinished, test } from "vitest";
import { say, slackTeam } from "../support/slack.ts";
import { eventually, program, start, team } from "../support/team.ts";

const YEARLY = { compile: "0 0 1 1 *", review: "0 0 1 1 *" };
const payload = (ops) => () => (ops.has("ops/memory/boot-payload.md") ? ops.read("ops/memory/boot-payload.md") : "");

function daemon(ops, ...flags) {
  const started = start(process.execPath, [program("boot-payload"), "daemon", ...flags], { cwd: ops.dir });
  // SIGKILL would leave a job's process writing into the folder while that is removed.
  onTestFinished(async () => {
    started.child.kill("SIGTERM");
    await started.done;
  });
  return started;
}

test.each(["SIGTERM", "SIGINT"])(
  "the daemon follows its schedule and its config, outlasts a broken edit, and ends on %s",
  async (signal) => {
    const top = { schedule: { compile: "* * * * * *" } };
    const ops = team({ "vault/A.md": "First." }, {}, top);
    const { child, output, done } = daemon(ops);
    await eventually(payload(ops)).toContain("First.");
    expect(await ops.cli(["daemon"])).toMatchObject({ code: 1, stderr: expect.stringContaining("already runs") });
    ops.configure({ role: "Edited" }, top);
    await eventually(payload(ops)).toContain("(Edited)");
    ops.write({ "agents.config.json": "{ broken" });
    await eventually(() => output.stderr).toContain("last good config");
    ops.write({ "vault/A.md": "Second." });
    await eventually(payload(ops)).toMatch(/\(Edited\)[\s\S]*Second\./);
    child.kill(signal);
    expect((await done).code).toBe(0);
  },
);

test("--watch recompiles after a local edit with no Slack call", async () => {
  const ops = await slackTeam([say(0, "From Slack.", { ts: `${Math.floor(Date.now() / 1000)}.000000` })], {
    top: { schedule: YEARLY },
  });
  const { output } = daemon(ops, "--watch");
  // The briefings are the last job of the first round.
  await eventually(() => output.stderr).toContain('"job":"brief"');
  const calls = ops.slack.calls.length;
  ops.write({ "ops/memory/working-context/new.md": "Just typed." });
  await eventually(payload(ops)).toMatch(/Just typed[\s\S]*From Slack/);
  expect(ops.slack.calls).toHaveLength(calls);
});

test("the daemon also runs the inbox, the review, briefings and the guard", async () => {
  const files = { "mail/new/.keep": "", "ops/AGENTS.md": "Rules." };
  const ops = await slackTeam([], { files, top: { inbox: { accounts: [{ type: "maildir", path: "mail" }] } } });
  await ops.cli(["guard", "lock"]);
  ops.write({ "ops/SOUL.md": "Be bold." });
  const { output } = daemon(ops);
  const outcomes = () =>
    output.stderr
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line))
      .map(({ job, level }) => `${job} ${level}`);
  await eventually(outcomes).toEqual([
    "daemon info",
    "inbox info",
    "compile info",
    "review info",
    "guard error",
    "brief info",
  ]);
});

test.each(["for (;;);", "await new Promise(() => setInterval(() => {}, 1000));"])(
  "while a config hangs on %j, jobs go on, a mended one is taken, and SIGTERM ends the daemon",
  async (hang) => {
    const config = (role, head = "") =>
      `${head}\nexport default { schedule: { compile: "* * * * * *" }, agents: { ops: { workspace: "ops", role: "${role}" } } };`;
    const hanging = (n) => config("Never", `console.error("hanging ${n}"); ${hang}`);
    const ops = team({ "config.mjs": config("First") });
    const { child, output, done } = daemon(ops, "--config", "config.mjs");
    await eventually(payload(ops)).toContain("(First)");
    ops.write({ "config.mjs": hanging(1) });
    await eventually(() => output.stderr).toContain("hanging 1");
    ops.write({ "ops/memory/MEMORY.md": "Meanwhile." });
    await eventually(payload(ops)).toMatch(/\(First\)[\s\S]*Meanwhile\./);
    ops.write({ "config.mjs": config("Mended") });
    await eventually(payload(ops)).toContain("(Mended)");
    ops.write({ "config.mjs": hanging(2) });
    await eventually(() => output.stderr).toContain("hanging 2");
    child.kill("SIGTERM");
    // The output closes only once the hanging processes, which share it, are gone too.
    expect(await done).toMatchObject({ code: 0, stderr: expect.not.stringContaining("did not finish loading") });
  },
);
