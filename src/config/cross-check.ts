/** What the schema cannot see: names that must be distinct, or must stand elsewhere in the config. */

import { groupBy } from "../base/maps.ts";
import { suggest } from "../base/text/strings.ts";
import type { Account } from "./accounts.ts";
import type { Calendar } from "./calendars.ts";
import { channelKey } from "./channel-key.ts";
import type { Agent } from "./schema.ts";

const namesOf = (entries: { name: string }[]): string[] => entries.map(({ name }) => name);

const repeated = (key: string, names: string[], noun: string): string[] =>
  names.flatMap((name, index) =>
    names.indexOf(name) < index ? `${key}[${index}].name: "${name}" is taken. Give each ${noun} its own.` : [],
  );

const unknown = (key: string, given: string[], known: string[], noun: string): string[] =>
  given
    .filter((name) => !known.includes(name))
    .map((name) => `${key}: there is no ${noun} "${name}".${suggest(name, known)}`);

export function crossCheck(agents: Agent[], accounts: Account[], calendars: Calendar[]): string[] {
  const faults = [
    ...repeated("inbox.accounts", namesOf(accounts), "account"),
    ...repeated("calendars", namesOf(calendars), "calendar"),
  ];
  for (const { name, feedback, inbox, slack, calendar, connectors } of agents) {
    const at = `agents.${name}`;
    const channels = slack.channels.map(channelKey);
    for (const other of Object.keys(slack.weights).filter((key) => !channels.includes(channelKey(key))))
      faults.push(`${at}.slack.weights: "${other}" is not in slack.channels.${suggest(other, slack.channels)}`);
    // With no accounts to sync, the names can only be those that `inbox add` is given.
    if (accounts.length > 0)
      faults.push(...unknown(`${at}.inbox.accounts`, inbox?.accounts ?? [], namesOf(accounts), "account"));
    // Names become file names and unit names.
    if (!/^[\p{L}\p{N}_][\p{L}\p{N}\p{M}_. -]*$/u.test(name))
      faults.push(`${at}: a name may hold letters, digits, spaces, "_", "." and "-"`);
    if (feedback.from !== "all")
      faults.push(...unknown(`${at}.feedback.from`, feedback.from, namesOf(agents), "agent"));
    if (calendar && calendars.length === 0)
      faults.push(`${at}.calendar: there is no calendar. Add one to \`calendars\`.`);
    else faults.push(...unknown(`${at}.calendar.from`, calendar?.from ?? [], namesOf(calendars), "calendar"));
    for (const [taken, { length }] of groupBy(connectors, (connector) => connector.name))
      if (length > 1) faults.push(`${at}.sources: "${taken}" is taken. Give each source its own name.`);
  }
  for (const [output, [first, second]] of groupBy(agents, (agent) => agent.output)) {
    if (first && second)
      faults.push(`agents.${second.name}.output: "${first.name}" also writes ${output}. Give each its own.`);
  }
  return faults;
}
