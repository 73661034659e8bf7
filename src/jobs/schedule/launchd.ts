import os from "node:os";
import path from "node:path";
import { markup } from "../../base/text/markup.ts";
import type { Job } from "./jobs.ts";
import { calendarOf, type Failed, type Target, untranslatable } from "./target.ts";

const MOST_INTERVALS = 500;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"' };

/** launchd has no lists or steps, so each combination of values is an entry of its own. */
function intervalsOf(job: Job): [string, number][][] {
  const { minute = [...Array(60).keys()], hour, day, month, weekday } = calendarOf(job);
  const fields = Object.entries({ Month: month, Day: day, Weekday: weekday, Hour: hour, Minute: minute });
  const count = fields.reduce((product, [, values]) => product * (values?.length ?? 1), 1);
  if (count > MOST_INTERVALS) throw untranslatable(job, `launchd would need ${count} calendar entries`);
  return fields.reduce<[string, number][][]>(
    (entries, [key, values]) =>
      values
        ? entries.flatMap((entry) => values.map((value): [string, number][] => [...entry, [key, value]]))
        : entries,
    [[]],
  );
}

const textsIn = (xml: string | undefined, tag: string): string[] =>
  (xml?.match(new RegExp(`(?<=<${tag}>)[^<]*`, "g")) ?? []).map((text) =>
    text.replace(/&(\w+);/g, (entity, name) => ENTITIES[name] ?? entity),
  );

/** Exit code 3 means a stale source. With 78 launchd could not start the job, as when it cannot open the log. */
function failureIn(printed: string, unit: string): Failed[] {
  const field = (name: string): string | undefined => new RegExp(`^\\s*${name} = (.+)`, "m").exec(printed)?.[1];
  const [code, signal] = [
    Number.parseInt(field("last exit (?:code|status)") ?? "", 10),
    field("last terminating signal"),
  ];
  const how = signal ?? (code && code !== 3 ? `exit code ${code}` : undefined);
  const log = `${field("stderr path") ?? "its log"}${code === 78 ? ", which launchd may be unable to open. It has no access to Documents, Desktop or iCloud" : ""}`;
  return how ? [{ unit, how, log, retry: `launchctl kickstart ${domain()}/${unit}` }] : [];
}

const domain = (): string => `gui/${process.getuid?.()}`;

/** Unlike StartInterval, StartCalendarInterval fires once on waking for what was missed in sleep. */
export const launchd: Target = {
  name: "launchd",
  folder: () => path.join(os.homedir(), "Library/LaunchAgents"),

  render({ prefix, job, command, workingDirectory, environment, logFile }) {
    const label = `local.${prefix}.${job.name}`;
    const intervals = intervalsOf(job).map(
      (entry) =>
        markup`\n    <dict>${entry.map(([key, value]) => markup`<key>${key}</key><integer>${value}</integer>`)}</dict>`,
    );
    const plist = markup`<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
  <key>Label</key><string>${label}</string>
  <key>ProgramArguments</key>
  <array>${command.map((word) => markup`\n    <string>${word}</string>`)}
  </array>
  <key>WorkingDirectory</key><string>${workingDirectory}</string>
  <key>EnvironmentVariables</key><dict>${Object.entries(environment).map(([name, value]) => markup`<key>${name}</key><string>${value}</string>`)}</dict>
  <key>StartCalendarInterval</key>
  <array>${intervals}
  </array>
  <key>RunAtLoad</key><true/>
  <key>StandardErrorPath</key><string>${logFile}</string>
</dict>
</plist>
`;
    return { [`${label}.plist`]: plist.text };
  },

  commandIn: (text) => textsIn(/<key>ProgramArguments<\/key>\s*<array>([\s\S]*?)<\/array>/.exec(text)?.[1], "string"),

  environmentIn(text) {
    const entries = /<key>EnvironmentVariables<\/key>\s*<dict>([\s\S]*?)<\/dict>/.exec(text)?.[1];
    const values = textsIn(entries, "string");
    return Object.fromEntries(textsIn(entries, "key").map((name, index) => [name, values[index] ?? ""]));
  },

  load: (files) => files.map((file) => ["launchctl", "bootstrap", domain(), file]),
  unload: (files) => files.map((file) => ["launchctl", "bootout", `${domain()}/${path.basename(file, ".plist")}`]),

  ask(files, run) {
    const [idle, failed]: [string[], Failed[]] = [[], []];
    for (const label of files.map((file) => path.basename(file, ".plist"))) {
      const { status, stdout, stderr } = run(["launchctl", "print", `${domain()}/${label}`]);
      // Over SSH, with nobody logged in, there is no such domain.
      if (status === null || /domain does not support|could not find domain/i.test(stderr)) return { unknown: stderr };
      if (status !== 0) idle.push(`${label} is not loaded`);
      failed.push(...failureIn(stdout, label));
    }
    return { idle, failed };
  },
};
