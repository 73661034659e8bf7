import path from "node:path";
import { userConfigFolder } from "../../base/files/paths.ts";
import { readText } from "../../base/files/read.ts";
import { calendarOf, type Failed, type Target, type UnitSpec } from "./target.ts";

const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

const literal = (text: string): string => text.replaceAll("%", "%%");

/** Variables are expanded in the arguments, but not in the program's own path. */
const quote = (word: string, index: number): string =>
  `"${literal(word)
    .replace(/["\\]/g, "\\$&")
    .replace(/\$/g, index > 0 ? "$$$$" : "$$")}"`;

const environmentLine = ([name, value]: [string, string]): string =>
  `Environment=${/^\w+$/.test(value) ? `${name}=${value}` : quote(`${name}=${value}`, 0)}`;

function onCalendar({ job, timezone }: UnitSpec): string {
  const { minute, hour, day, month, weekday } = calendarOf(job);
  const list = (values: number[] | undefined): string =>
    values?.map((value) => String(value).padStart(2, "0")).join(",") ?? "*";
  const days = weekday ? `${weekday.map((value) => WEEKDAYS[value]).join(",")} ` : "";
  return `${days}*-${list(month)}-${list(day)} ${list(hour)}:${list(minute)}:00 ${timezone}`;
}

const timersIn = (files: string[]): string[] =>
  files.filter((file) => file.endsWith(".timer")).map((file) => path.basename(file));

const wordsIn = (line = ""): string[] =>
  (line.match(/"(?:\\.|[^"\\])*"|\S+/g) ?? []).map((word) =>
    word.replace(/^"|"$/g, "").replace(/\\(.)|([%$])\2/g, "$1$2"),
  );

const commandIn = (text: string): string[] => wordsIn(/^ExecStart=(.*)/m.exec(text)?.[1]);

const environmentIn = (text: string): Record<string, string> =>
  Object.fromEntries(
    (text.match(/(?<=^Environment=).*/gm) ?? []).flatMap((line) => wordsIn(line)).map((word) => word.split(/=(.*)/)),
  );

function failureOf(unit: string, run: Parameters<Target["ask"]>[1]): Failed[] {
  const { stdout } = run(["systemctl", "--user", "show", "--property=Result,ExecMainStatus", unit]);
  const [result = "success", code] = ["Result", "ExecMainStatus"].map(
    (key) => new RegExp(`^${key}=(.+)`, "m").exec(stdout)?.[1],
  );
  const how = result === "exit-code" ? `exit code ${code}` : result;
  if (result === "success") return [];
  return [{ unit, how, log: `\`journalctl --user -u ${unit}\``, retry: `systemctl --user start ${unit}` }];
}

const compilesIn = (files: string[]): string[] =>
  files.filter((file) => commandIn(readText(file) ?? "")[2] === "compile").map((file) => path.basename(file));

export const systemd: Target = {
  name: "systemd",
  folder: () => path.join(userConfigFolder(), "systemd/user"),

  render: (spec) => ({
    [`${spec.prefix}-${spec.job.name}.service`]: `[Unit]
Description=boot-payload ${spec.job.name}

[Service]
Type=oneshot
ExecStart=${spec.command.map(quote).join(" ")}
WorkingDirectory=${literal(spec.workingDirectory)}
${Object.entries(spec.environment).map(environmentLine).join("\n")}
# Exit code 3: written, but with a stale source.
SuccessExitStatus=3
TimeoutStartSec=${spec.timeoutSeconds}
StandardOutput=null
StandardError=journal
`,
    [`${spec.prefix}-${spec.job.name}.timer`]: `[Unit]
Description=boot-payload ${spec.job.name} timer

[Timer]
OnCalendar=${onCalendar(spec)}
Persistent=true

[Install]
WantedBy=timers.target
`,
  }),

  commandIn,
  environmentIn,

  load: (files) => [
    ["systemctl", "--user", "daemon-reload"],
    ["systemctl", "--user", "enable", "--now", ...timersIn(files)],
    // A timer that has never run waits for its next time.
    ["systemctl", "--user", "start", "--no-block", ...compilesIn(files)],
  ],
  unload: (files) => timersIn(files).map((timer) => ["systemctl", "--user", "disable", "--now", timer]),

  ask(files, run) {
    const idle: string[] = [];
    for (const timer of timersIn(files)) {
      for (const question of ["is-enabled", "is-active"]) {
        const { status, stdout, stderr } = run(["systemctl", "--user", question, timer]);
        if (status === null || /connect to .*bus|not been booted/i.test(stderr)) return { unknown: stderr };
        if (status === 0 && !/^(?:disabled|masked|inactive|failed)/.test(stdout)) continue;
        idle.push(`${timer} is ${stdout || "not known"}`);
        break;
      }
    }
    const services = files.filter((file) => file.endsWith(".service")).map((file) => path.basename(file));
    return { idle, failed: services.flatMap((service) => failureOf(service, run)) };
  },
};
