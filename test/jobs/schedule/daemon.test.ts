import { expect, onTestFinished, test } from "vitest";
import { loadConfig } from "../../../src/config/load.ts";
import { createPlanner } from "../../../src/jobs/schedule/planner.ts";
import { supervise } from "../../../src/jobs/schedule/supervise.ts";
import { watchSources } from "../../../src/jobs/schedule/watch.ts";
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

test("a hung run is ended, shows in status, and does not hold up the next", async () => {
  const text =
    'export default { agents: { ops: { workspace: "ops", sources: [{ name: "spin", collect() { for (;;); } }] } } };';
  const ops = team({ "hung.mjs": text });
  const loaded = { config: await loadConfig(ops.at("hung.mjs")), text };
  expect(await supervise(loaded, { name: "compile", agents: ["ops"] }, new AbortController().signal, 1)).toEqual([
    expect.stringContaining("It hung"),
  ]);
  expect((await ops.cli(["status"])).stdout).toContain("It hung");
  expect((await ops.compile()).code).toBe(0);
});

test("the watchdog ends a scheduled run whose main thread is stuck", async () => {
  const source = '{ name: "spin", collect() { for (;;); } }';
  const ops = team({
    "hung.mjs": `export default { slack: { deadlineSeconds: 1 }, agents: { ops: { workspace: "ops", sources: [${source}] } } };`,
  });
  const env = { ...preloading("fast-timers.cjs"), BOOT_PAYLOAD_SCHEDULED: "1" };
  expect(await ops.cli(["compile", "--config", "hung.mjs"], { env })).toMatchObject({ signal: "SIGKILL" });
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
