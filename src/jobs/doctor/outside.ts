/** Tries the calendars and the connectors, as a compile would. */

import type { Collected } from "../../base/collected.ts";
import { plural } from "../../base/text/strings.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { readsCalendar, sourceOf } from "../../sources/calendar/source.ts";
import type { Sources } from "../../sources/index.ts";
import { type Check, fail, fromMessage, pass, warn } from "./check.ts";

/** The sources that these checks speak of. */
export const outsideSourcesOf = (agent: Agent, { calendars }: Config): string[] => [
  ...calendars.map(sourceOf),
  ...agent.connectors.map(({ name }) => name),
];

function checksOf(
  agent: Agent,
  source: string,
  { stale = [], warnings = [] }: Partial<Collected>,
  good: string,
): Check[] {
  const named = (what: string): string => `${agent.name}: ${what}`;
  return [
    ...(stale.length === 0 ? [pass(named(source), good)] : []),
    ...stale.map((one) => fromMessage(fail, named(one.source), one.message)),
    ...warnings.map((one) => fromMessage(warn, named(one.source), one.message)),
  ];
}

async function agentChecks(agent: Agent, { calendars, connectors }: Sources): Promise<Check[]> {
  const calendar = await calendars.collect(agent);
  const events = `${plural(calendar.items?.length ?? 0, "event")} today and in the next ${plural(agent.calendar?.days ?? 0, "day")}.`;
  const answers = agent.connectors.map(async (connector) => {
    const answer = await connectors.collect(agent, connector);
    const lines = answer.items?.[0]?.text.split("\n").length ?? 0;
    return checksOf(agent, connector.name, answer, `It answered with ${plural(lines, "line")}.`);
  });
  return [
    ...(agent.calendar ? checksOf(agent, "calendar", calendar, events) : []),
    ...(await Promise.all(answers)).flat(),
  ];
}

export async function outsideChecks(config: Config, agents: Agent[], sources: Sources): Promise<Check[]> {
  const unread = config.calendars.filter((calendar) => !config.agents.some((agent) => readsCalendar(agent, calendar)));
  return [
    ...unread.map((one) =>
      warn(sourceOf(one), "No agent reads it.", `Give an agent \`calendar: { from: ["${one.name}"] }\`.`),
    ),
    ...(await Promise.all(agents.map((agent) => agentChecks(agent, sources)))).flat(),
  ];
}
