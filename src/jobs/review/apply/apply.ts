/** `review --apply`: the one command that changes a note. */

import fs from "node:fs";
import { mayGo } from "../../../base/audience.ts";
import { causeOf, Fault, UsageFault } from "../../../base/errors.ts";
import { openUserFile } from "../../../base/files/user-file.ts";
import { groupBy } from "../../../base/maps.ts";
import { unifiedDiff } from "../../../base/text/diff.ts";
import { createRedact } from "../../../clean/redact.ts";
import type { Config } from "../../../config/schema.ts";
import { type Decided, decide, refuseIfObjection } from "../decide.ts";
import { standingSuggestions } from "../standing.ts";
import { edited, keyOf } from "./edit.ts";
import { type Outdated, outdatedBy } from "./outdated.ts";
import { rewritesOf } from "./rewrite.ts";

interface Change {
  file: string;
  before: string;
  after: string;
}

/** What applying an id would do. */
export interface Plan {
  id: string;
  /** A suggestion is accepted too. A correction is logged already. */
  isSuggestion: boolean;
  /** The new wording is from somewhere that not all who read the note may see. */
  isPrivate: boolean;
  changes: Change[];
  /** Each change as a person is shown it. */
  diffs: string[];
  /** The files that must be mended by hand, each with the reason. */
  refused: string[];
}

function changeOf(file: string, lines: Outdated[]): Change {
  if (!/\.(?:md|markdown|txt)$/i.test(file)) throw new Fault("it is not a markdown file.");
  // Replacing a file needs no right to write to it.
  if ((fs.statSync(file).mode & 0o200) === 0) throw new Fault("it is read-only.");
  const before = openUserFile(file).text ?? "";
  let after = before;
  for (const outdated of lines) {
    const { note, line } = outdated;
    for (const rewrite of rewritesOf(outdated))
      after = edited(
        after,
        line,
        rewrite,
        note.text.split("\n", 1)[0] === line ? keyOf(rewrite.before, before) : undefined,
      );
  }
  if (after === before) throw new Fault("the new wording changes nothing in it.");
  return { file, before, after };
}

/** Changes nothing. */
export async function planToApply(config: Config, id: string, now?: number): Promise<Plan> {
  const { standing, marked } = await standingSuggestions(config, now);
  const corrected = marked.filter(({ mark }) => mark.id === id);
  const suggested = standing.filter(({ found }) => found.id === id).map(({ suggestion }) => suggestion);
  if (corrected.length === 0 && !id.startsWith("po_"))
    throw new UsageFault(
      `Nothing was changed: no note holds wording that ${id} replaced. \`boot-payload review\` lists what can be applied.`,
    );
  if (corrected.length === 0) refuseIfObjection(id, standing, { accept: [id], reject: [] }, config.stateDir);

  const lines = [...corrected, ...suggested.map(outdatedBy)];
  const distinct = [...new Map(lines.map((one) => [`${one.note.place} ${one.old} ${one.line}`, one])).values()];
  const [changes, refused]: [Change[], string[]] = [[], []];
  for (const [file, own] of groupBy(distinct, ({ note }) => note.place)) {
    try {
      if (!file) throw new Fault("it is not a file.");
      changes.push(changeOf(file, own));
    } catch (error) {
      refused.push(`${file ?? own[0].note.title} must be mended by hand: ${causeOf(error)}`);
    }
  }
  const audiences = [
    ...corrected.map(({ mark }) => mark.audience),
    ...suggested.map(({ fact, message }) => (fact ?? message).audience),
  ];
  const redact = createRedact(config.secrets);
  return {
    id,
    isSuggestion: corrected.length === 0,
    isPrivate: audiences.some((audience) => !mayGo(audience, { room: {} })),
    changes,
    diffs: changes.map(({ file, before, after }) => redact(unifiedDiff(file, before, after))),
    refused,
  };
}

/** The correction is logged first, so that after a kill the line is at least marked. */
export async function apply(config: Config, plan: Plan, now?: number): Promise<Decided & { mended: string[] }> {
  const { id, isSuggestion, changes } = plan;
  const unchanged = ({ file, before }: Change) => {
    const opened = openUserFile(file);
    if (opened.text !== before) throw new Fault(`${file} was edited meanwhile, and is left as it is. Run this again.`);
    return opened;
  };
  changes.forEach(unchanged);
  const decided = isSuggestion
    ? await decide(config, { accept: [id], reject: [], now })
    : { accepted: [], rejected: [] };
  for (const change of changes) unchanged(change).save(change.after);
  return { ...decided, mended: changes.map(({ file }) => file) };
}
