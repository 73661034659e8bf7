import { type Command, Option } from "commander";
import type { Activity } from "../../jobs/wiki/ledger.ts";
import type { Vault } from "../../jobs/wiki/pages.ts";
import { type CommonFlags, describe, parseNow, report, setUp } from "../program.ts";

const vaultAt = async (folder: string): Promise<Vault> => (await import("../../jobs/wiki/pages.ts")).readVault(folder);

async function runInit(folder: string, flags: CommonFlags): Promise<void> {
  const result = (await import("../../jobs/wiki/init.ts")).initWiki(folder);
  const { scaffoldLines } = await import("../table.ts");
  report(flags, result, () => scaffoldLines(result));
}

async function runStatus(folder: string, flags: CommonFlags): Promise<void> {
  const status = (await import("../../jobs/wiki/ledger.ts")).wikiStatus(await vaultAt(folder));
  const lines = [
    ...status.pending.map((source) => `${status.changed.includes(source) ? "changed" : "new    "}  ${source}`),
    ...status.missing.map((source) => `missing  ${source}`),
    ...status.stale.map(({ path, sources }) => `stale    ${path} (${sources.join(", ")})`),
  ];
  report(flags, status, () => (lines.length > 0 ? lines : ["No source in raw/, or cited by a page, is waiting."]));
}

async function runRecord(
  folder: string,
  subject: string,
  flags: CommonFlags & Pick<Activity, "kind" | "title">,
): Promise<void> {
  const { localDate, systemZone } = await import("../../base/time/zone.ts");
  const zone = flags.config ? (await setUp(flags)).config.timezone : systemZone();
  const date = localDate((await parseNow(flags.now, zone)) ?? Date.now(), zone);
  const line = await (await import("../../jobs/wiki/ledger.ts")).record(folder, {
    kind: flags.kind,
    title: flags.title,
    subject,
    date,
  });
  report(flags, { line }, () => [line]);
}

async function runIndex(folder: string, flags: CommonFlags): Promise<void> {
  const result = (await import("../../jobs/wiki/index-page.ts")).rebuildIndex(await vaultAt(folder));
  const { plural } = await import("../../base/text/strings.ts");
  report(flags, result, () => [
    `${result.changed ? "wrote" : "unchanged:"} ${result.file} (${plural(result.pages, "page")})`,
  ]);
}

async function runLint(folder: string, flags: CommonFlags): Promise<void> {
  const vault = await vaultAt(folder);
  const findings = (await import("../../jobs/wiki/lint.ts")).lint(vault);
  const log = (await import("../log.ts")).createConsole();
  for (const { path, message } of vault.unreadable.filter(({ reason }) => reason === "unreadable"))
    log.warn({}, `${path} was skipped: ${message}`);
  const { plural } = await import("../../base/text/strings.ts");
  const errors = findings.filter(({ severity }) => severity === "error").length;
  process.exitCode = errors > 0 ? 1 : 0;
  report(flags, { findings }, () => [
    ...findings.map(({ path, line, severity, rule, message }) => `${path}:${line}: ${severity} ${rule}: ${message}`),
    `${plural(errors, "error")}, ${plural(findings.length - errors, "warning")}.`,
  ]);
}

export function wikiCommands(program: Command): void {
  const wiki = describe(program.command("wiki"), {
    summary: "Keep the books of a wiki that an agent writes",
    example: "boot-payload wiki lint ~/Vault",
    group: true,
  });
  const command = (name: string, summary: string, args = ""): Command =>
    describe(wiki.command(name), {
      summary,
      example: `boot-payload wiki ${name} ~/Wiki${args}`,
      reports: true,
      timed: name === "record",
      config: "not needed; `record` takes its time zone",
    }).argument("<dir>", "the wiki's folder");

  command("init", "Lay out raw/, wiki/ and SCHEMA.md; overwrites nothing").action(runInit);
  command("status", "List new and changed sources, and the pages that they make stale").action(runStatus);
  command("record", "Mark a source as ingested, and log it", " raw/interview.md")
    .argument("<source>", "its path from the wiki's folder; for a query or a lint, the title")
    .addOption(new Option("--kind <kind>", "what was done").choices(["ingest", "query", "lint"]).default("ingest"))
    .option("--title <text>", "for the log (default: the source's title)")
    .action(runRecord);
  command("index", "Rebuild wiki/index.md from the pages' summaries").action(runIndex);
  command("lint", "Check any vault or graph; exit 1 on errors").action(runLint);
}
