/** A person decides on drafts. */

import type { Command } from "commander";
import { UsageFault } from "../../../base/errors.ts";
import { lastPart, oneLine, plural } from "../../../base/text/strings.ts";
import type { Approved } from "../../../jobs/wiki/drafts.ts";
import { conclude, report } from "../../program.ts";
import { clockOf, coloured, diffWriter, operate, reportChange, type WikiFlags, wikiAt, wikiCommand } from "./shared.ts";

export const approvedLines = ({ published, deleted }: Approved): string[] => [
  ...published.map((page) => `published ${page}`),
  ...deleted.map((page) => `deleted   ${page}`),
];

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
    approve(
      operation,
      given === undefined ? listDrafts(root) : [findDraft(listDrafts(root), given)],
      date,
      given !== undefined,
    ),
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

export function draftCommands(wiki: Command): void {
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
}
