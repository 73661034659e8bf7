import { type Command, Option } from "commander";
import { UsageFault } from "../../base/errors.ts";
import { groupBy } from "../../base/maps.ts";
import { localDate } from "../../base/time/zone.ts";
import type { Config } from "../../config/schema.ts";
import type { ListedFact } from "../../jobs/review/facts.ts";
import { type CommonFlags, conclude, describe, repeated, report, setUp } from "../program.ts";

interface Flags extends CommonFlags {
  agent?: string[];
  all?: boolean;
  drop?: string[];
}

function factLines({ id, at, from, quote, until, context, ended, agents }: ListedFact, config: Config): string[] {
  const day = at ? `${localDate(Date.parse(at), config.timezone)} ` : "";
  const more = [
    context && `Before that, ${context.from}: ${context.quote}`,
    until && `Until ${until}.`,
    ended,
    agents.length < config.agents.length && `For ${agents.join(", ")}.`,
  ];
  return [
    `  ${id}  ${day}${from}: ${quote}`,
    ...more.flatMap((line) => (line ? `${" ".repeat(id.length + 4)}${line}` : [])),
  ];
}

const bySubject = (facts: ListedFact[], config: Config): string[] =>
  [...groupBy(facts, ({ subject }) => subject)].flatMap(([subject, own]) => [
    subject,
    ...own.flatMap((fact) => factLines(fact, config)),
  ]);

function whyNone(subject: string | undefined, { model }: Config): string {
  if (subject) return `No fact has a subject like "${subject}". \`boot-payload recall\` searches their words too.`;
  return `No facts yet. ${model ? "`boot-payload review` finds them" : "With a `model` in the config, the review finds them"}, and agents can log their own.`;
}

async function run(words: string[], flags: Flags): Promise<void> {
  const subject = words.join(" ") || undefined;
  if (flags.drop && subject)
    throw new UsageFault("Give a subject or --drop, and not both. To drop several, repeat --drop.");
  const { config, now } = await setUp(flags);
  const { dropFacts, listFacts } = await import("../../jobs/review/facts.ts");
  if (flags.drop) {
    const dropped = await dropFacts(config, flags.drop, now);
    return report(flags, { dropped }, () => [
      ...bySubject(dropped, config),
      "Dropped. The next compile brings that into the payloads.",
    ]);
  }
  const agents = (await import("../../config/load.ts")).selectAgents(config, flags.agent);
  const { facts, warnings } = await listFacts(config, agents, { subject, withEnded: flags.all, now });
  await conclude({ faults: warnings });
  report(flags, { facts }, () => (facts.length > 0 ? bySubject(facts, config) : [whyNone(subject, config)]));
}

export function factsCommand(program: Command): void {
  describe(program.command("facts"), {
    summary: "List the facts that stand, or drop one",
    example: "boot-payload facts Acme",
    timed: true,
    reports: true,
  })
    .argument("[subject...]", "only the facts whose subject has these words")
    .option("--agent <name>", "only this agent's; can be repeated", repeated)
    .option("--all", "also those that have ended")
    .addOption(
      new Option("--drop <id>", "drop a fact for good, for every agent; repeatable")
        .argParser(repeated)
        .conflicts(["agent", "all"]),
    )
    .action(run);
}
