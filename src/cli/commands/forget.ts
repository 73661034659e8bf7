import { createInterface } from "node:readline/promises";
import { type Command, Option } from "commander";
import { UsageFault } from "../../base/errors.ts";
import { plural } from "../../base/text/strings.ts";
import { visible } from "../../clean/visible.ts";
import type { Found } from "../../jobs/forget/forget.ts";
import { isYes } from "../ask.ts";
import { type AgentFlags, conclude, describe, print, report, setUp } from "../program.ts";

interface Flags extends AgentFlags {
  yes?: boolean;
  channel?: string;
  archive?: boolean;
  hidden?: boolean;
  undo?: string;
}

const NOT_ERASED = "Nothing was erased. To erase without being asked, add --yes.";

const indented = (lines: string[]): string[] => lines.map((line) => `  ${visible(line)}`);
const listed = (heading: string, lines: string[]): string[] => (lines.length > 0 ? [heading, ...indented(lines)] : []);

/** Shows what would go, and asks on a terminal. */
async function confirm(flags: Flags, lines: string[]): Promise<boolean> {
  if (!flags.json) print(lines.join("\n"));
  if (flags.yes) return true;
  if (flags.json || !process.stdin.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question("Erase this for good? [y/N] ").catch(() => "");
  terminal.close();
  return isYes(answer.trim());
}

function foundLines({ places, files }: Found): string[] {
  return [
    ...(places.length === 0 ? ["Nothing that boot-payload stores holds these words, together and in this order."] : []),
    ...places.flatMap(({ kind, path, texts, stays }) => [
      `${kind}${stays ? " (stays)" : ""}: ${path}`,
      ...indented(texts),
    ]),
    ...listed(
      "These notes of yours hold them. They are not edited, but agents no longer get those lines, or a note with them in its name:",
      files.notes,
    ),
    ...listed("These files of yours hold them too, and are not edited:", files.others),
  ];
}

async function runWords(words: string, flags: Flags): Promise<void> {
  const { config, now } = await setUp(flags);
  const { findWords, forgetWords } = await import("../../jobs/forget/forget.ts");
  const request = { words, agent: flags.agent, now };
  const found = findWords(config, request);
  if (!(await confirm(flags, foundLines(found)))) return report(flags, { erased: false, ...found }, () => [NOT_ERASED]);
  const result = await forgetWords(config, request, found);
  report(flags, { erased: true, ...result }, () => [
    result.faults.length > 0
      ? "Not all went well:"
      : `Forgotten${flags.agent ? ` for ${flags.agent}` : ""}, as ${result.id}. Slack, your mail and running conversations still have what they had.`,
    ...listed("These still hold the words, as a name, a path or a copy of your own file:", result.left),
  ]);
  await conclude(result);
}

async function runArchives(flags: Flags): Promise<void> {
  if (flags.archive && !flags.agent) throw new UsageFault("--archive needs --agent NAME.");
  const { config, now } = await setUp(flags);
  const { findArchives, forgetArchives } = await import("../../jobs/forget/whole-archives.ts");
  const archives = findArchives(config, flags);
  if (archives.length === 0)
    throw new UsageFault(
      `No archive is ${flags.agent}'s alone. For one that others read too, use --channel with the name of a channel or a mail account.`,
    );
  const lines = archives.map(
    ({ label, messages, agents }) => `${label}: ${plural(messages, "message")}, read by ${agents.join(", ")}`,
  );
  for (const { label, agents } of flags.archive ? findArchives(config, {}) : []) {
    const others = agents.filter((name) => name !== flags.agent);
    if (others.length > 0 && others.length < agents.length)
      lines.push(`${label} stays, as ${others.join(", ")} once read it too. \`forget --channel\` erases it.`);
  }
  if (!(await confirm(flags, lines))) return report(flags, { erased: false, archives }, () => [NOT_ERASED]);
  const result = await forgetArchives(config, archives, now);
  report(flags, { erased: true, archives, ...result }, () => [
    `Forgotten, as ${result.id}. Only later messages are read from now on.`,
  ]);
  await conclude(result);
}

async function runHidden(flags: Flags): Promise<void> {
  const { config } = await setUp(flags);
  const { listHidden, undo } = await import("../../jobs/forget/hide.ts");
  if (flags.undo) {
    undo(config.stateDir, flags.undo);
    return report(flags, { undone: flags.undo }, () => ["Undone. The next compile brings that into the payloads."]);
  }
  const hidden = (await listHidden(config)).filter(({ agent }) => agent === (flags.agent ?? agent));
  report(flags, { hidden }, () =>
    hidden.length > 0
      ? hidden.flatMap(({ id, agent, at, texts }) => [`${id}, by ${agent} at ${at}:`, ...indented(texts)])
      : ["No agent has hidden anything."],
  );
}

function run(words: string[], flags: Flags): Promise<void> {
  if ([words.length > 0, flags.channel, flags.archive, flags.hidden, flags.undo].filter(Boolean).length !== 1)
    throw new UsageFault("Give the words to forget, or one of --channel, --archive, --hidden and --undo.");
  if (words.length > 0) return runWords(words.join(" "), flags);
  return flags.hidden || flags.undo ? runHidden(flags) : runArchives(flags);
}

export function forgetCommand(program: Command): void {
  describe(program.command("forget"), {
    summary: "Show what is stored that holds some words, and erase it",
    example: 'boot-payload forget "Carl leaves on 1 June"',
    timed: true,
    reports: true,
  })
    .argument("[words...]", "as they stand together in the text; case and punctuation do not count")
    .option("--agent <name>", "only for this agent (default: all)")
    .option("--yes", "do not ask")
    .addOption(new Option("--channel <name>", "erase a Slack channel's whole archive").conflicts("agent"))
    .option("--archive", "with --agent: erase every archive that only it has read")
    .option("--hidden", "list what agents have hidden from themselves")
    .option("--undo <id>", "bring back what an agent hid, or stop keeping erased words out")
    .action(run);
}
