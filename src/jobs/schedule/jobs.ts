import cronstrue from "cronstrue";
import { groupBy } from "../../base/maps.ts";
import { listed } from "../../base/text/strings.ts";
import type { Config } from "../../config/schema.ts";

/** Something that runs on a schedule, under the daemon or as a unit. */
export interface Job {
  name: string;
  cron: string;
  /** The config key that holds `cron`. */
  key: string;
  /** Its command line, after the program. */
  args: string[];
  /** For a compile: whose. */
  agents?: string[];
}

export function jobsOf({ agents, schedule, slack, inbox }: Config): Job[] {
  const groups = groupBy(agents, (agent) => (agent.schedule === schedule.compile ? undefined : agent));
  const compiles = [...groups].map(([own, members]): Job => {
    const names = members.map(({ name }) => name);
    // With no names in its command, a unit also serves agents that are added later.
    const args = [
      "compile",
      ...(names.length < agents.length || own ? names.flatMap((name) => ["--agent", name]) : []),
    ];
    if (!own) return { name: "compile", cron: schedule.compile, key: "schedule.compile", args, agents: names };
    const safe = own.name.replace(/[^\w-]/gu, (char) => `_${char.codePointAt(0)?.toString(16)}`);
    return { name: `compile-${safe}`, cron: own.schedule, key: `agents.${own.name}.schedule`, args, agents: names };
  });
  const other = (name: "review" | "brief" | "inbox" | "guard", ...args: string[]): Job => ({
    name,
    cron: schedule[name],
    key: `schedule.${name}`,
    args: [name, ...args],
  });
  const canBrief = !slack.export && agents.some((agent) => agent.slack.channels.length > 0);
  // The inbox goes first, so that a compile that is due with it has the new mail.
  return [
    ...(inbox.accounts.length > 0 ? [other("inbox", "sync")] : []),
    ...compiles,
    other("review"),
    other("guard", "check"),
    ...(canBrief ? [other("brief")] : []),
  ];
}

/** What a compile may spend on new PDFs and the like, and on the last one that it starts. */
const DOCUMENT_SECONDS = 120;

/** How long a job may run before it counts as hung. */
export function timeLimitSeconds({ slack, inbox, calendars, model, agents }: Config): number {
  const sources = [slack, ...inbox.accounts, ...calendars, ...agents.flatMap(({ connectors }) => connectors)];
  const reading = 2 * Math.max(...sources.map(({ deadlineSeconds }) => deadlineSeconds));
  const documents = agents.some(({ docs }) => docs.some(({ include }) => /pdf|docx|htm/i.test(include.join())))
    ? DOCUMENT_SECONDS
    : 0;
  return Math.ceil(reading + documents + (model ? model.deadlineSeconds + model.timeoutSeconds : 0) + 60);
}

const DOES: Record<string, string> = {
  inbox: "sync the inbox",
  review: "review feedback",
  guard: "check locked files",
  brief: "look for briefings to post",
};

/** Such as "every 30 minutes". cronstrue knows months and weekdays only by their first three letters. */
const cronInWords = (expression: string): string =>
  cronstrue
    .toString(expression.replace(/([a-z]{3})[a-z]+/gi, "$1"), {
      use24HourTimeFormat: true,
      logicalAndDayFields: true,
      throwExceptionOnParseError: false,
    })
    .replace(/^./, (first) => first.toLowerCase());

/** Each job as what it does and when: "compile sales every 30 minutes". */
export const jobsInWords = (config: Config): string[] =>
  jobsOf(config).map(
    ({ name, cron, agents }) => `${agents ? `compile ${listed(agents)}` : DOES[name]} ${cronInWords(cron)}`,
  );
