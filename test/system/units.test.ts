import fs from "node:fs";
import { expect, test } from "vitest";
import { nextRun } from "../../src/base/time/cron.ts";
import { start, team } from "../support/team.ts";

const ODD = 'my 100% $HOME & "<co>"';

async function printed(target, compile = "*/30 * * * *") {
  const config = {
    timezone: "Europe/Berlin",
    schedule: { compile },
    agents: { ops: { workspace: "." }, "zoë b": { workspace: "z", schedule: "*/5 * * * *" } },
  };
  const ops = team({ [`${ODD}/agents.config.json`]: JSON.stringify(config) });
  const file = ops.at(`${ODD}/agents.config.json`);
  return { file, ...(await ops.json(["schedule", "print", "--target", target, "--out", "out", "--config", file])) };
}

test("systemd accepts the units, and reads an odd path as it is", async () => {
  const { files } = await printed("systemd");
  const { code, stdout, stderr } = await start("systemd-analyze", ["verify", "--recursive-errors=no", ...files], {
    env: { SYSTEMD_LOG_LEVEL: "debug" },
  }).done;
  expect(code, stderr).toBe(0);
  // The dump shows a command after specifiers are resolved, and before `$$` becomes `$`.
  expect(stdout.replaceAll("\\", "")).toContain('my 100% $$HOME & "<co>"/agents.config.json');
  expect(stdout).toContain(`${ODD}\n`);
});

test.each(["*/30 * * * *", "5 7,19 * * 1-5", "0 9 1,15 */3 *", "0 8 * * 0"])(
  "systemd fires %s when we would",
  async (cron) => {
    const { files } = await printed("systemd", cron);
    const calendar = /OnCalendar=(.*)/.exec(
      fs.readFileSync(
        files.find((file) => file.endsWith("-compile.timer")),
        "utf8",
      ),
    )[1];
    const { stdout } = await start(
      "systemd-analyze",
      ["calendar", "--iterations=8", "--base-time=2026-03-20 12:10:00 UTC", calendar],
      { env: { TZ: "UTC" } },
    ).done;
    let time = Date.parse("2026-03-20T12:10:00Z");
    const times = stdout.match(/\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?= UTC)/g);
    expect(times).toHaveLength(8);
    for (const theirs of times) {
      time = nextRun(cron, time, "Europe/Berlin");
      expect(Date.parse(`${theirs}Z`)).toBe(time);
    }
  },
);

test("a real plist parser reads back the command and the calendar, and the command runs", async () => {
  const { files, file } = await printed("launchd", "0,30 7 * * 1");
  const script = "import json, plistlib, sys; print(json.dumps([plistlib.load(open(f, 'rb')) for f in sys.argv[1:]]))";
  const [plist] = JSON.parse((await start("/usr/bin/python3", ["-c", script, ...files]).done).stdout);
  expect(plist).toMatchObject({
    RunAtLoad: true,
    StartCalendarInterval: [
      { Weekday: 1, Hour: 7, Minute: 0 },
      { Weekday: 1, Hour: 7, Minute: 30 },
    ],
  });
  const [node, ...args] = plist.ProgramArguments;
  expect(args.slice(1)).toEqual(["compile", "--agent", "ops", "--config", file]);
  expect((await start(node, args, { cwd: plist.WorkingDirectory, env: { PATH: "" } }).done).code).toBe(0);
});
