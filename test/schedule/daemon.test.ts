import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { loadConfig } from "../../src/config/load.ts";
import { createPlanner } from "../../src/schedule/planner.ts";
import { supervise } from "../../src/schedule/supervise.ts";
import { say, slackTeam } from "../support/slack.ts";
import { program, start, team } from "../support/team.ts";

const YEARLY = { compile: "0 0 1 1 *", review: "0 0 1 1 *" };
const eventually = (read) => expect.poll(read, { timeout: 30_000 });
const payload = (ops) => () => (ops.has("ops/memory/boot-payload.md") ? ops.read("ops/memory/boot-payload.md") : "");
const daemon = (ops, ...flags) =>
  start(process.execPath, [program("boot-payload"), "daemon", ...flags], { cwd: ops.dir });

test("a run missed in sleep or at a clock change happens once, and each agent keeps its own schedule", async () => {
  const config = await team(
    {},
    { schedule: "30 2 * * *" },
    { timezone: "America/New_York", agents: { sales: { workspace: "sales" } } },
  ).config();
  const planner = createPlanner();
  const look = (time) => {
    const tasks = planner.due(config, Date.parse(time));
    for (const task of tasks) planner.ran(task, Date.parse(time), false);
    return tasks.flatMap((task) => task.agents ?? []).join();
  };
  const times = [
    "03-08T01:10-05:00",
    "03-08T01:29-05:00",
    "03-08T01:30-05:00",
    "03-08T03:30-04:00",
    "03-11T09:07-04:00",
    "03-11T09:08-04:00",
    "03-01T09:00-05:00",
  ];
  expect(times.map((time) => look(`2026-${time}`))).toEqual([
    "ops,sales",
    "",
    "sales",
    "ops,sales",
    "ops,sales",
    "",
    "ops,sales",
  ]);
});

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

test("--watch recompiles after a local edit with no Slack call, and not after its own output", async () => {
  const ops = await slackTeam([say(0, "From Slack.", { ts: `${Math.floor(Date.now() / 1000)}.000000` })], {
    top: { schedule: YEARLY },
  });
  daemon(ops, "--watch");
  await eventually(payload(ops)).toContain("From Slack.");
  await sleep(1500);
  const calls = ops.slack.calls.length;
  ops.write({ "ops/memory/working-context/new.md": "Just typed." });
  await eventually(payload(ops)).toMatch(/Just typed[\s\S]*From Slack/);
  await sleep(2000);
  const stats = ops.read("ops/memory/boot-payload.stats.json");
  await sleep(2500);
  expect([ops.read("ops/memory/boot-payload.stats.json"), ops.slack.calls.length]).toEqual([stats, calls]);
});

test("a hung run is ended, shows in status, and does not hold up the next", async () => {
  const text =
    'export default { agents: { ops: { workspace: "ops", sources: [{ name: "spin", collect() { for (;;); } }] } } };';
  const ops = team({ "hung.mjs": text });
  const loaded = { config: await loadConfig(ops.at("hung.mjs")), text };
  expect(await supervise(loaded, { name: "compile", agents: ["ops"] }, new AbortController().signal, 3)).toEqual([
    expect.stringContaining("It hung"),
  ]);
  expect((await ops.cli(["status"])).stdout).toContain("It hung");
  expect((await ops.compile()).code).toBe(0);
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
      .filter(Boolean)
      .map((line) => JSON.parse(line))
      .map(({ job, level }) => `${job} ${level}`);
  await eventually(outcomes).toEqual(["inbox info", "compile info", "review info", "guard error", "brief info"]);
});
