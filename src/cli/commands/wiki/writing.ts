/** The commands with which a model writes a wiki, and a person accepts its pages. */

import { type Command, InvalidArgumentError, Option } from "commander";
import { messageOf, UsageFault } from "../../../base/errors.ts";
import { formatNumber, lastPart, oneLine, plural } from "../../../base/text/strings.ts";
import type { Answer } from "../../../jobs/wiki/ask.ts";
import type { Built } from "../../../jobs/wiki/build/build.ts";
import type { Approved } from "../../../jobs/wiki/drafts.ts";
import { conclude, print, report } from "../../program.ts";
import {
  clockOf,
  coloured,
  configFor,
  diffWriter,
  operate,
  reportChange,
  type WikiFlags,
  wikiCommand,
} from "./shared.ts";

const wikiAt = async (folder: string): Promise<string> => (await import("../../../jobs/wiki/pages.ts")).wikiAt(folder);

function positive(text: string): number {
  if (!(Number(text) > 0 && Number(text) <= 86_400)) throw new InvalidArgumentError("Give a number above 0.");
  return Number(text);
}

async function runAdd(
  folder: string,
  given: string,
  flags: WikiFlags & { maxSize: number; timeout: number },
): Promise<void> {
  const { add, obtain } = await import("../../../jobs/wiki/add.ts");
  const redact = (await import("../../../clean/redact.ts")).createRedact();
  const root = await wikiAt(folder);
  const source = await obtain(given, { megabytes: flags.maxSize, seconds: flags.timeout });
  const result = await operate(root, `add ${redact(source.name)}${source.extension}`, flags, (operation) =>
    add(operation, source, redact),
  );
  await conclude({ faults: [], warnings: result.warnings });
  reportChange(flags, result, () => [
    result.outcome === "unchanged" ? `${result.path} holds it already.` : `${result.outcome} ${result.path}`,
  ]);
}

const approvedLines = ({ published, deleted }: Approved): string[] => [
  ...published.map((page) => `published ${page}`),
  ...deleted.map((page) => `deleted   ${page}`),
];

function builtLines({ claims, drafted, approved, usage, unfinished }: Built, waiting: number): string[] {
  const tokens = `Used ${formatNumber(usage.inputTokens + usage.outputTokens)} tokens in ${plural(usage.requests, "request")}.`;
  return [
    ...(approved ? approvedLines(approved) : []),
    ...(claims.kept + claims.dropped > 0
      ? [
          `Kept ${plural(claims.kept, "claim")}, and dropped ${formatNumber(claims.dropped)} whose quotation is not in the source.`,
        ]
      : []),
    ...(usage.requests > 0 ? [tokens] : []),
    ...(waiting > 0
      ? [
          `${plural(waiting, "draft")} waiting. \`boot-payload wiki drafts\` shows them, and \`wiki approve\` publishes.`,
        ]
      : []),
    ...(drafted.length + waiting === 0 && !unfinished && !approved?.published.length
      ? ["No page needs a change."]
      : []),
  ];
}

type BuildFlags = WikiFlags & { approve?: boolean; dryRun?: boolean; watch?: boolean };

async function buildOnce(root: string, flags: BuildFlags): Promise<void> {
  const [{ build }, { modelFor }, { listDrafts }, { visible }] = await Promise.all([
    import("../../../jobs/wiki/build/build.ts"),
    import("../../../jobs/wiki/model.ts"),
    import("../../../jobs/wiki/drafts.ts"),
    import("../../../clean/visible.ts"),
  ]);
  const config = await configFor(root, flags);
  const { model, redact } = modelFor(config, root);
  const say = (line: string): void =>
    void (flags.json ? process.stderr : process.stdout).write(`${redact(visible(line))}\n`);
  const options = {
    model,
    redact,
    say,
    approve: flags.approve,
    dryRun: flags.dryRun,
    date: (await clockOf(flags, config)).date,
  };
  const result = await operate(root, flags.approve ? "build --approve" : "build", flags, (operation) =>
    build(operation, options),
  );
  await conclude(result);
  reportChange(flags, result, () => (flags.dryRun ? [] : builtLines(result, listDrafts(root).length)));
}

async function runBuild(folder: string, flags: BuildFlags): Promise<void> {
  const root = await wikiAt(folder);
  if (!flags.watch) return buildOnce(root, flags);
  // A missing model or repository ends the command. Later faults are only logged.
  (await import("../../../jobs/wiki/model.ts")).modelFor(await configFor(root, flags), root);
  if (flags.commit) (await import("../../../jobs/wiki/git.ts")).requireRepository(root);
  const log = (await import("../../log.ts")).createConsole();
  async function work(): Promise<void> {
    await buildOnce(root, flags);
    if (!flags.json) print("Watching raw/. Press Ctrl-C to stop.");
  }
  await (await import("../../../jobs/wiki/build/watch.ts")).followSources(root, work, (error) =>
    log.error({}, messageOf(error)),
  );
}

async function runDrafts(folder: string, given: string | undefined, flags: WikiFlags): Promise<void> {
  const { findDraft, heldNotice, listDrafts } = await import("../../../jobs/wiki/drafts.ts");
  const all = listDrafts(await wikiAt(folder));
  const diffOf = await diffWriter();
  const drafts = (given === undefined ? all : [findDraft(all, given)]).map((draft) => ({
    page: draft.page,
    file: draft.file,
    action: draft.action,
    held: draft.isHeld ? heldNotice(draft) : undefined,
    diff: diffOf(draft.page, draft.published, draft.action === "delete" ? undefined : draft.text),
  }));
  const shown = await Promise.all(
    drafts.map(async ({ action, page, held, diff }) =>
      [`${action} ${page}`, held, await coloured(diff), ""].filter((line) => line !== undefined).join("\n"),
    ),
  );
  const ending = `${plural(all.length, "draft")} waiting. Publish with \`boot-payload wiki approve\`, or send back with \`wiki reject --reason\`.`;
  report(flags, { drafts }, () => (all.length > 0 ? [...shown, ending] : ["No draft is waiting."]));
}

async function runApprove(
  folder: string,
  given: string | undefined,
  flags: WikiFlags & { all?: boolean },
): Promise<void> {
  if ((given === undefined) !== (flags.all === true))
    throw new UsageFault("Name one page, or pass --all. `boot-payload wiki drafts` lists them.");
  const { approve, findDraft, listDrafts } = await import("../../../jobs/wiki/drafts.ts");
  const [root, { date }] = [await wikiAt(folder), await clockOf(flags)];
  const result = await operate(root, `approve ${given === undefined ? "--all" : lastPart(given)}`, flags, (operation) =>
    approve(operation, given === undefined ? listDrafts(root) : [findDraft(listDrafts(root), given)], date),
  );
  await conclude({ faults: result.held.map(({ message }) => message) });
  reportChange(flags, result, () =>
    approvedLines(result).length > 0 ? approvedLines(result) : ["Nothing was published."],
  );
}

async function runReject(folder: string, given: string, flags: WikiFlags & { reason?: string }): Promise<void> {
  const { findDraft, listDrafts, reject } = await import("../../../jobs/wiki/drafts.ts");
  const [root, { date }] = [await wikiAt(folder), await clockOf(flags)];
  const reason = (await import("../../../clean/redact.ts")).createRedact()(oneLine(flags.reason ?? "")) || undefined;
  const result = await operate(root, `reject ${lastPart(given)}`, flags, (operation) =>
    reject(operation, findDraft(listDrafts(root), given), reason, date),
  );
  reportChange(flags, result, () => [
    `rejected ${result.rejected}`,
    reason ? "The model is told your reason at its next attempt." : "It gets no new draft until its claims change.",
  ]);
}

async function runUndo(folder: string, flags: WikiFlags): Promise<void> {
  const result = await (await import("../../../jobs/wiki/operation.ts")).undo(folder, flags.commit);
  reportChange(flags, result, () => [`Took back \`${result.operation}\`:`, ...result.files.map((file) => `  ${file}`)]);
}

function answerLines({ claims }: Answer): string[] {
  if (claims.length === 0) return ["The wiki does not know."];
  return claims.flatMap(({ claim, quote, page, sources, disputed }) => [
    `${disputed ? "Disputed: " : ""}${claim}`,
    ...(quote === claim ? [] : [`  “${quote}”`]),
    `  ${page}${sources.length > 0 ? `, from ${sources.map(({ source, page }) => (page ? `${source} p. ${page}` : source)).join(", ")}` : ""}`,
  ]);
}

async function runAsk(folder: string, words: string[], flags: WikiFlags & { save?: boolean }): Promise<void> {
  const { ask, saveAnswer } = await import("../../../jobs/wiki/ask.ts");
  const root = await wikiAt(folder);
  const config = await configFor(root, flags);
  const { model, redact } = (await import("../../../jobs/wiki/model.ts")).modelFor(config, root);
  const answer = await ask(root, redact(oneLine(words.join(" "))), model, await clockOf(flags, config));
  const saves = flags.save && answer.claims.length > 0;
  const saved = saves
    ? await operate(root, "ask --save", flags, (operation) => saveAnswer(operation, answer))
    : undefined;
  reportChange(flags, { ...answer, ...saved }, () => [
    ...answerLines(answer),
    ...(answer.dropped > 0 ? [`Dropped ${plural(answer.dropped, "claim")} whose quotation is not in the wiki.`] : []),
    ...(flags.save ? [saved ? `Saved as ${saved.draft}.` : "Nothing was saved."] : []),
  ]);
}

export function writingCommands(wiki: Command): void {
  wikiCommand(wiki, "add", { summary: "Copy a file, or fetch a page, into raw/", example: "report.pdf", changes: true })
    .argument("<source>", "a file, or an http or https address")
    .option("--max-size <megabytes>", "refuse anything larger", positive, 50)
    .option("--timeout <seconds>", "give up on a page after this long", positive, 30)
    .action(runAdd);
  wikiCommand(wiki, "build", {
    summary: "Have the model draft pages from new and changed sources",
    changes: true,
    asks: true,
  })
    .option("--approve", "publish the drafts at once")
    .option("--watch", "build again whenever raw/ changes")
    .addOption(new Option("--dry-run", "only say what it would cost").conflicts(["approve", "watch", "commit"]))
    .action(runBuild);
  wikiCommand(wiki, "drafts", { summary: "Show each draft as a diff" })
    .argument("[page]", "only this one")
    .action(runDrafts);
  wikiCommand(wiki, "approve", {
    summary: "Publish a draft, and update the index and the log",
    example: "--all",
    changes: true,
    dated: true,
  })
    .argument("[page]", "its name or path")
    .option("--all", "every draft")
    .action(runApprove);
  wikiCommand(wiki, "reject", {
    summary: "Throw a draft away",
    example: 'Kilns --reason "Too long"',
    changes: true,
    dated: true,
  })
    .argument("<page>", "its name or path")
    .option("--reason <text>", "what the next attempt should do better")
    .action(runReject);
  wikiCommand(wiki, "undo", {
    summary: "Take back the last change, unless that would lose an edit",
    changes: true,
  }).action(runUndo);
  wikiCommand(wiki, "ask", {
    summary: "Answer from the wiki's pages, with checked quotations",
    example: '"How hot is the kiln?"',
    changes: true,
    asks: true,
  })
    .argument("<question...>")
    .option("--save", "keep the answer as a draft")
    .action(runAsk);
}
