/** A draft lies in `drafts/` under the path that its page has, or will have, in `wiki/`. */

import fs from "node:fs";
import path from "node:path";
import { UsageFault } from "../../base/errors.ts";
import { ifExists, readText } from "../../base/files/read.ts";
import { compareText, fold, lastPart, plural, shorten, suggest } from "../../base/text/strings.ts";
import { rebuildIndex } from "./index-page.ts";
import { addToLedger, addToLog, changeFinder, readLedger } from "./ledger.ts";
import type { Operation } from "./operation.ts";
import { INDEX, LOG, propertiesOf, readVault } from "./pages.ts";
import { readRecords, saveRecords } from "./records.ts";
import { basisIn, isUntouched, REMOVAL } from "./stamp.ts";
import { claimFinder, outdatedIn } from "./statements.ts";
import { readClaims } from "./store.ts";

const MOST_REASONS = 5;

export interface Draft {
  /** Both from the wiki's folder. */
  page: string;
  file: string;
  action: "create" | "update" | "delete";
  text: string;
  /** The page as it is now. */
  published: string | undefined;
  /** Its page was written or edited by hand, so it cannot be approved. */
  isHeld: boolean;
}

export const draftFileOf = (page: string): string => page.replace(/^wiki\//, "drafts/");

/** Whether a page has a draft that someone edited or wrote. */
export function hasEditedDraft(root: string, page: string): boolean {
  const text = readText(path.join(root, draftFileOf(page)));
  return text !== undefined && !isUntouched(text);
}

export function listDrafts(root: string): Draft[] {
  const entries =
    ifExists(() => fs.readdirSync(path.join(root, "drafts"), { recursive: true, withFileTypes: true })) ?? [];
  const files = entries
    .filter((entry) => entry.isFile())
    .map((entry) => path.relative(root, path.join(entry.parentPath, entry.name)))
    .filter((file) => /\.md$/i.test(file) && !file.includes("/."));
  return files.sort(compareText).map((file): Draft => {
    const page = file.replace(/^drafts\//, "wiki/");
    const [text = "", published] = [file, page].map((one) => readText(path.join(root, one)));
    const action = basisIn(text) === REMOVAL ? "delete" : published === undefined ? "create" : "update";
    const isHeld =
      published === undefined ? page === INDEX || page === LOG : published !== text && !isUntouched(published);
    return { page, file, action, text, published, isHeld };
  });
}

export const heldNotice = ({ page, file }: Draft): string =>
  `${page} was written or edited by hand, and is never overwritten. Take what you want from ${file} and reject it, or move the page away and approve.`;

/** By its path, with or without its folder and `.md`, or by its name or title. */
export function findDraft(drafts: Draft[], given: string): Draft {
  const keyOf = (file: string): string => fold(file).replace(/^(?:.*\/)?(?:drafts|wiki)\/|\.md$/g, "");
  const wanted = keyOf(given);
  const namesOf = ({ page, text }: Draft): string[] => [
    lastPart(keyOf(page)),
    ...propertiesOf(text)("title").map(fold),
  ];
  const exact = drafts.filter(({ page }) => keyOf(page) === wanted);
  const [found, ...others] = exact.length > 0 ? exact : drafts.filter((draft) => namesOf(draft).includes(wanted));
  if (found && others.length === 0) return found;
  if (found)
    throw new UsageFault(
      `"${given}" names several drafts. Give one's path: ${[found, ...others].map(({ file }) => file).join(", ")}.`,
    );
  const hint = suggest(
    given,
    drafts.map(({ page }) => page.slice("wiki/".length, -".md".length)),
  );
  throw new UsageFault(`There is no draft called "${given}".${hint} \`boot-payload wiki drafts\` lists them.`);
}

/** A source counts as ingested once its summary is published, and no draft that cites it is waiting. */
function recordSettled(operation: Operation, date: string): void {
  const { root } = operation;
  const sourcesIn = (text = ""): string[] => propertiesOf(text)("sources");
  // A page that was edited by hand holds up only the sources that it cites already, so that it shows as stale.
  const waiting = new Set(
    listDrafts(root).flatMap(({ text, published, isHeld }) => [
      ...sourcesIn(published),
      ...(isHeld ? [] : sourcesIn(text)),
    ]),
  );
  const ledger = readLedger(root);
  const settled = readVault(root).pages.flatMap(({ path: page, values }) => {
    const [[source], [hash], [title]] = [values("sources"), values("source_hash"), values("source_title")];
    return page.startsWith("wiki/") && source && hash && ledger[source] !== hash && !waiting.has(source)
      ? [{ source, hash, title }]
      : [];
  });
  if (settled.length === 0) return;
  addToLedger(operation, Object.fromEntries(settled.map(({ source, hash }) => [source, hash])));
  for (const { source, title } of settled) addToLog(operation, date, "ingest", title ?? source);
}

export interface Approved {
  published: string[];
  deleted: string[];
  /** The pages that were left as they are, with the reason. */
  held: { page: string; message: string }[];
}

/** Gives the reason why a draft may not be published, if there is one. */
function objector(root: string, isNamed: boolean): (draft: Draft) => string | undefined {
  const stored = readClaims(root);
  const [hasChanged, findClaim] = [changeFinder(root, stored), claimFinder(stored)];
  return (draft) => {
    const { file, text, isHeld } = draft;
    if (isHeld) return heldNotice(draft);
    if (basisIn(text) === undefined) return undefined;
    const changed = propertiesOf(text)("sources").find(hasChanged);
    if (changed) return `${file} was not published, as ${changed} has changed or gone since. Build again.`;
    // Someone may have mended a quotation on purpose.
    const [outdated] = isNamed || isUntouched(text) ? [] : outdatedIn(text, findClaim);
    return (
      outdated &&
      `${file} was not published, as it quotes words that ${outdated} does not have. Reject it with a reason and build again, or approve it by name.`
    );
  };
}

/** Publishes drafts, and brings the index, the log and the ledger up to date. `isNamed` says that the user chose them one by one. */
export function approve(operation: Operation, drafts: Draft[], date: string, isNamed = false): Approved {
  const { root } = operation;
  const objectionTo = objector(root, isNamed);
  const free: Draft[] = [];
  const held: Approved["held"] = [];
  for (const draft of drafts) {
    const message = objectionTo(draft);
    if (message) held.push({ page: draft.page, message });
    else free.push(draft);
  }
  for (const { page, file, action } of free) {
    if (action === "delete") operation.remove(page);
    else operation.write(page, fs.readFileSync(path.join(root, file)));
    operation.remove(file);
  }
  if (free.length > 0) {
    const names = free.map(({ page }) => lastPart(page).replace(/\.md$/i, "")).join(", ");
    addToLog(operation, date, "approve", `${plural(free.length, "page")}: ${shorten(names, 200)}`);
    recordSettled(operation, date);
    rebuildIndex(operation);
  }
  return {
    published: free.filter(({ action }) => action !== "delete").map(({ page }) => page),
    deleted: free.filter(({ action }) => action === "delete").map(({ page }) => page),
    held,
  };
}

/** With a reason, the next build tries the page again. Without, it waits until the page's claims change. */
export function reject(
  operation: Operation,
  { page, file, text }: Draft,
  reason: string | undefined,
  date: string,
): { rejected: string } {
  const records = readRecords(operation.root);
  const reasons = [...(records.rejected[page]?.reasons ?? []), ...(reason ? [reason] : [])].slice(-MOST_REASONS);
  saveRecords(operation, { ...records, rejected: { ...records.rejected, [page]: { basis: basisIn(text), reasons } } });
  operation.remove(file);
  if (!reason) recordSettled(operation, date);
  return { rejected: page };
}
