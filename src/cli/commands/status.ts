import path from "node:path";
import { type Command, Option } from "commander";
import {
  type AgentFlags,
  type CommonFlags,
  describe,
  parseNow,
  repeated,
  report,
  setUp,
  setUpAgent,
  WHOSE,
} from "../program.ts";

const MOST_LINES = 12;

async function runStatus(flags: CommonFlags & { agent?: string[]; html?: string }): Promise<void> {
  const { config, now = Date.now() } = await setUp(flags);
  const { selectAgents } = await import("../../config/load.ts");
  const agents = selectAgents(config, flags.agent);
  const { status, details } = (await import("../../jobs/status/status.ts")).readStatus(config, agents, now);
  if (flags.html) {
    const { facts } = await (await import("../../jobs/review/facts.ts")).listFacts(config, agents, { now });
    const data = (await import("../../jobs/status/page.ts")).statusPage(status, { details, facts }, config.timezone);
    (await import("../../base/files/atomic.ts")).writeAtomic({ file: path.resolve(flags.html), data });
  }
  const { statusLines } = await import("../table.ts");
  process.exitCode = status.ok ? 0 : 1;
  report(flags, status, () => [
    ...statusLines(status, config.timezone),
    ...(flags.html ? [`wrote ${flags.html}`] : []),
  ]);
}

async function runDiff(flags: AgentFlags & { at?: string }): Promise<void> {
  const { config, agent } = await setUpAgent(flags);
  const { diffPayloads } = await import("../../jobs/status/diff.ts");
  const diff = diffPayloads(config.stateDir, agent.name, await parseNow(flags.at, config.timezone, "--at"));
  const verbs = { added: "came", removed: "went", changed: "changed" } as const;
  const changes = (["added", "removed", "changed"] as const).flatMap((kind) =>
    diff[kind].flatMap(({ id, section, lines }) => [
      `${verbs[kind]}: ${id} (${section})`,
      ...lines.slice(0, MOST_LINES).map((line) => `  ${line}`),
      ...(lines.length > MOST_LINES ? [`  … ${lines.length - MOST_LINES} more lines; --json has them`] : []),
    ]),
  );
  report(flags, diff, () =>
    diff.from
      ? [`From ${diff.from} to ${diff.to}:`, ...(changes.length > 0 ? changes : ["No item changed."])]
      : ["There has been only one payload so far."],
  );
}

export function statusCommands(program: Command): void {
  describe(program.command("status"), {
    summary: "Show health and sizes; exit 1 when something is overdue or failing",
    example: "boot-payload status --html status.html",
    timed: true,
    reports: true,
  })
    .option("--agent <name>", "only this agent; can be repeated", repeated)
    .addOption(new Option("--html [file]", "also write one self-contained page").preset("status.html"))
    .action(runStatus);

  describe(program.command("diff"), {
    summary: "Show what came, went and changed since the previous payload",
    example: 'boot-payload diff --agent sales --at "2026-03-12 09:00"',
    timed: true,
    reports: true,
  })
    .option("--agent <name>", WHOSE)
    .option("--at <time>", "compare with the payload in force then")
    .action(runDiff);
}
