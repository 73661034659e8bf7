import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { createPlanner } from "../../../src/jobs/schedule/planner.ts";
import { supervise } from "../../../src/jobs/schedule/supervise.ts";
import { watchSources } from "../../../src/jobs/schedule/watch.ts";
import { say, slackTeam } from "../../support/slack.ts";
import { eventually, preloading, team } from "../../support/team.ts";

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

/** Reading a pipe that nobody writes blocks the main thread for good. */
function hanging() {
  const ops = team({ "ops/memory/MEMORY.md": "" }, {}, { slack: { deadlineSeconds: 1 } });
  execFileSync("mkfifo", [ops.at("ops/memory/boot-payload.md")]);
  return ops;
}

test("a hung run is ended, shows in status, and does not hold up the next", async () => {
  const ops = hanging();
  const task = { name: "compile", agents: ["ops"] };
  expect((await supervise(await ops.config(), task, new AbortController().signal, 1)).faults).toEqual([
    expect.stringContaining("It hung"),
  ]);
  fs.rmSync(ops.at("ops/memory/boot-payload.md"));
  expect((await ops.cli(["status"])).stdout).toContain("It hung");
  expect((await ops.compile()).code).toBe(0);
});

test("the watchdog ends a scheduled run whose main thread is stuck", async () => {
  const env = { ...preloading("fast-timers.cjs"), BOOT_PAYLOAD_SCHEDULED: "1" };
  expect(await hanging().cli(["compile"], { env })).toMatchObject({ signal: "SIGKILL" });
});

test("the watcher reports an edited note, and nothing that a compile wrote before it", async () => {
  const ops = team({ "vault/A.md": "Old.", "ops/memory/MEMORY.md": "Old." });
  const reported = [];
  const report = (files) => reported.push(...[files].flat());
  onTestFinished(await watchSources(await ops.config(), report, report));
  await ops.compile();
  // Changes are reported in order, so once these two are, any earlier one has been too.
  for (const file of ["vault/A.md", "ops/memory/MEMORY.md"]) {
    ops.write({ [file]: "Edited." });
    await eventually(() => reported).toContain(ops.at(file));
  }
  expect([...new Set(reported)]).toEqual([ops.at("vault/A.md"), ops.at("ops/memory/MEMORY.md")]);
});

test("a job of the daemon keeps an archive that has no limit", async () => {
  const ops = await slackTeam([say(3000, "Withheld later."), say(2, "Now.")]);
  await ops.compile();
  ops.slack.channels[0].messages.shift();
  await supervise(await ops.config(), { name: "compile", agents: ["ops"] }, new AbortController().signal);
  expect(JSON.stringify(ops.tree(".boot-payload/archive"))).toMatch(/Withheld later[\s\S]*Now/);
});
