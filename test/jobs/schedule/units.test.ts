import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { nodePath } from "../../../src/base/files/install.ts";
import { resolveConfig } from "../../../src/config/load.ts";
import { timeLimitSeconds } from "../../../src/jobs/schedule/jobs.ts";
import { launchd } from "../../../src/jobs/schedule/launchd.ts";
import { renderUnits, TARGETS } from "../../../src/jobs/schedule/units.ts";
import { ROOT, team } from "../../support/team.ts";

test.each(["launchd", "systemd"])("%s/ holds what `schedule print` writes for placeholder paths", async (target) => {
  const agents = { a: { workspace: "a", slack: { channels: ["a"] } } };
  const config = resolveConfig(
    { timezone: "UTC", agents, inbox: { accounts: [{ type: "imessage" }] } },
    "/path/to/agents.config.ts",
  );
  const units = renderUnits(
    config,
    TARGETS[target],
    ["/path/to/node", "/path/to/boot-payload/dist/boot-payload.cjs"],
    {},
  );
  for (const [name, text] of Object.entries(units))
    await expect(text).toMatchFileSnapshot(path.join(ROOT, target, name));
  expect(fs.readdirSync(path.join(ROOT, target)).sort()).toEqual(Object.keys(units).sort());
});

test.each(["*/10 * * * * *", "0 7 1 * 1", "0 7 L * *"])("%s is refused by name", async (compile) => {
  const { code, stderr } = await team({}, {}, { schedule: { compile } }).cli([
    "schedule",
    "print",
    "--target",
    "launchd",
  ]);
  expect([code, stderr.includes("schedule.compile"), stderr.includes(compile)]).toEqual([2, true, true]);
});

test("install starts the timers, doctor watches the units, and uninstall takes only ours", async () => {
  const ops = team(
    {
      ".env": "SLACK_BOT_TOKEN=abc-123-def",
      "bin/systemctl": '#!/bin/sh\necho "$@" >> "$0.log"\n. "$0.does"\n',
      "bin/systemctl.does": "",
    },
    { schedule: "*/5 * * * *" },
  );
  fs.chmodSync(ops.at("bin/systemctl"), 0o755);
  const options = { env: { PATH: ops.at("bin"), XDG_CONFIG_HOME: ops.at("xdg") } };
  const unit = "xdg/systemd/user/boot-payload-compile-ops";
  const verdicts = async () =>
    (await ops.json(["doctor"], options)).checks
      .filter(({ name }) => name === "schedule")
      .map(({ status, message }) => `${status} ${message}`)
      .join();
  ops.write({ "xdg/systemd/user/mine.service": "[Unit]" });
  expect(await verdicts()).toMatch(/^warn Nothing/);

  await ops.cli(["schedule", "install", "--target", "systemd"], options);
  expect(ops.read("bin/systemctl.log")).toContain("--user enable --now boot-payload-compile-ops.timer");
  expect(JSON.stringify(ops.tree("xdg"))).not.toContain("abc-123-def");
  expect(ops.read("bin/systemctl.log")).toContain("--user start --no-block boot-payload-compile-ops.service\n");
  expect(await verdicts()).toMatch(/^ok/);
  for (const [does, verdict] of [
    ['case "$*" in *is-enabled*compile*) echo disabled; exit 1;; esac', /^fail [\w-]*compile-ops.timer is disabled\.$/],
    ['case "$*" in *is-active*review*) echo inactive; exit 3;; esac', /^fail [\w-]*review.timer is inactive\.$/],
    [
      'case "$*" in *show*compile*) echo Result=exit-code; echo ExecMainStatus=203;; esac',
      /^fail The last run of [\w-]*compile-ops.service ended with exit code 203\.$/,
    ],
    ["echo 'Failed to connect to bus: No medium found' >&2; exit 1", /^warn .*could not be asked/],
  ]) {
    ops.write({ "bin/systemctl.does": does });
    expect(await verdicts()).toMatch(verdict);
  }
  ops.write({ [`${unit}.service`]: ops.read(`${unit}.service`).replace(process.execPath, "/gone/node") });
  fs.rmSync(ops.at(`${unit}.timer`));
  expect(await verdicts()).toMatch(/^fail .*\/gone\/node, which has moved.*fail .*timer is missing/);

  await ops.cli(["schedule", "uninstall", "--target", "systemd"], options);
  expect(Object.keys(ops.tree("xdg"))).toEqual(["xdg/systemd/user/mine.service"]);
});

test("launchd is asked about each job", () => {
  const run = ([, , job]) => ({ status: job.endsWith("review") ? 113 : 0, stdout: "", stderr: "" });
  expect(launchd.ask(["a.compile.plist", "a.review.plist"], run)).toEqual({
    idle: ["a.review is not loaded"],
    failed: [],
  });
});

test.each([
  ["last exit code = 0", []],
  ["last exit code = (never exited)", []],
  ["last exit code = 3", []],
  ["last exit code = 1", [{ how: "exit code 1", log: "/logs/a.log" }]],
  ["last exit code = 78: EX_CONFIG", [{ how: "exit code 78", log: expect.stringContaining("unable to open") }]],
  [
    "last terminating signal = Killed: 9",
    [{ how: "Killed: 9", retry: expect.stringMatching(/kickstart gui\/\d+\/a$/) }],
  ],
])("launchd's %s is read", (line, failed) => {
  const stdout = `gui/501/a = {\n\tstate = not running\n\tstderr path = /logs/a.log\n\t${line}\n}`;
  expect(launchd.ask(["a.plist"], () => ({ status: 0, stdout, stderr: "" }))).toMatchObject({ failed });
});

test.each([
  ["node", "bin/node"],
  ["node@22", "opt/node@22/bin/node"],
])("Homebrew's %s is started as %s", (formula, link) => {
  const real = `Cellar/${formula}/22.13.0/bin/node`;
  const brew = team({ [real]: "" });
  fs.mkdirSync(path.dirname(brew.at(link)), { recursive: true });
  fs.symlinkSync(brew.at(real), brew.at(link));
  expect(nodePath(brew.at(real))).toBe(brew.at(link));
});

test.each([
  [{ sources: [{ name: "crm", command: ["crm"], deadlineSeconds: 3000 }] }, {}],
  [{ calendar: {} }, { calendars: [{ name: "work", path: "w.ics", deadlineSeconds: 3000 }] }],
])("a run is not ended as hung before the deadline of %j", async (agent, top) => {
  expect(timeLimitSeconds(await team({}, agent, top).config())).toBeGreaterThan(3000);
});
