import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { resolveConfig } from "../../../src/config/load.ts";
import { renderUnits, TARGETS } from "../../../src/jobs/schedule/units.ts";
import { ROOT, team } from "../../support/team.ts";

test.each(["launchd", "systemd"])("%s/ holds what `schedule print` writes for placeholder paths", async (target) => {
  const agents = { a: { workspace: "a", slack: { channels: ["a"] } } };
  const config = resolveConfig(
    { timezone: "UTC", agents, inbox: { accounts: [{ type: "imessage" }] } },
    "/path/to/agents.config.ts",
  );
  const units = renderUnits(config, TARGETS[target], ["/path/to/node", "/path/to/boot-payload/dist/boot-payload.cjs"]);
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
    { ".env": "SLACK_BOT_TOKEN=abc-123-def", "bin/systemctl": '#!/bin/sh\necho "$@" >> "$0.log"\n' },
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
  expect(await verdicts()).toMatch(/^ok/);
  ops.write({ [`${unit}.service`]: ops.read(`${unit}.service`).replace(process.execPath, "/gone/node") });
  fs.rmSync(ops.at(`${unit}.timer`));
  expect(await verdicts()).toMatch(/^fail .*\/gone\/node, which has moved.*fail .*timer is missing/);

  await ops.cli(["schedule", "uninstall", "--target", "systemd"], options);
  expect(Object.keys(ops.tree("xdg"))).toEqual(["xdg/systemd/user/mine.service"]);
});
