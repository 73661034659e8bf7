/**
 * An agent's facts, as the review stored them. Each message has a file of its own, which is replaced whole. So a kill loses
 * nothing that was stored, and a review can add one while a compile deletes another.
 */

import fs from "node:fs";
import path from "node:path";
import type { Passage } from "../../base/fact.ts";
import { listFolder } from "../../base/files/read.ts";
import { readState, writeState } from "../../base/files/state.ts";
import { digest } from "../../base/hash.ts";
import type { Message } from "../../base/item.ts";
import { isTelling } from "../../base/text/quotation.ts";

/** Where a message is. Its author, date and audience are always taken from there. */
export interface Address {
  ts: string;
  threadTs: string;
  /** The `id` of its archive, if one is kept. */
  archive?: string;
}

export interface StoredLine {
  /** The id of the note, the sentence in it, and the words of that which the model quoted. */
  note: string;
  sentence: string;
  old: string;
  /** The other notes that had the same sentence. Should the note be gone, none of them is the note under a new name. */
  twins: string[];
  summary: string;
}

export interface StoredFact {
  quote: string;
  /** A note's name, or words of a message: of its own, of its context, or of `subjectFrom`. It can be empty. */
  subject: string;
  subjectFrom?: Address;
  context?: Address & { quote: string };
  until?: string;
  outdates: StoredLine[];
  ends: Passage[];
}

/** The facts of one message. */
export interface Page extends Address {
  /** The message's `editionOf`, once the review has asked about it. */
  edition?: string;
  facts: StoredFact[];
}

export interface Filed {
  file: string;
  page: Page;
}

/** It changes when the words are edited, and not with a reaction. */
export const editionOf = ({ key, said }: Message): string => digest(`${key} ${said}`).slice(0, 12);

export const ledgerFolder = (stateDir: string, agent = ""): string => path.join(stateDir, "facts", agent);

export const fileFor = (stateDir: string, agent: string, { ts, archive = "" }: Address): string =>
  path.join(ledgerFolder(stateDir, agent), `${ts}-${digest(archive).slice(0, 6)}.json`);

/** A file that is damaged, or from a later release, stays as it is. Its error is in `unreadable`. */
export function readLedger(stateDir: string, agent: string): { filed: Filed[]; unreadable: unknown[] } {
  const [filed, unreadable]: [Filed[], unknown[]] = [[], []];
  const folder = ledgerFolder(stateDir, agent);
  for (const name of listFolder(folder).filter((one) => one.endsWith(".json"))) {
    try {
      const file = path.join(folder, name);
      const page = readState<Page>(file);
      if (page) filed.push({ file, page });
    } catch (error) {
      unreadable.push(error);
    }
  }
  return { filed, unreadable };
}

/** What is left of a fact when its context is gone: nothing of a bare answer, and no summary, as that can repeat the context. */
export function withoutContext(fact: StoredFact): StoredFact | undefined {
  if (!fact.context) return fact;
  if (!isTelling(fact.quote)) return undefined;
  return { ...fact, context: undefined, outdates: fact.outdates.map((line) => ({ ...line, summary: "" })) };
}

/** A page that has lost a subject counts as unread, so that a model names another. */
export function withFactsLeft(page: Page, facts: StoredFact[]): Page {
  const unnamed = (some: StoredFact[]): number => some.filter(({ subject }) => subject === "").length;
  return { ...page, edition: unnamed(facts) > unnamed(page.facts) ? undefined : page.edition, facts };
}

export function savePage({ file, page }: Filed): void {
  if (page.facts.length > 0) writeState(file, page);
  else fs.rmSync(file, { force: true });
}
