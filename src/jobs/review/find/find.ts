/** Asks the model which lines of the agents' notes their new messages outdate, and stores what holds. */

import { narrowest } from "../../../base/audience.ts";
import { groupBy } from "../../../base/maps.ts";
import { remember } from "../../../base/memo.ts";
import { plural } from "../../../base/text/strings.ts";
import type { Config } from "../../../config/schema.ts";
import type { Model } from "../../../model/client.ts";
import { ModelUnavailable, OverLimit, UnusableAnswer } from "../../../model/faults.ts";
import { saveModelSuggestion } from "../../../sources/suggestions/store.ts";
import type { Tools } from "../../../sources/tools.ts";
import { checkClaims } from "./check.ts";
import { type Ledger, movedOn, readLedger, saveLedger } from "./ledger.ts";
import { type Asked, gatherMessages } from "./messages.ts";
import { type Case, CLAIMS, caseText, questionOf } from "./question.ts";

const TUNING = {
  /** Larger batches save the instruction's tokens, and lose more when an answer cannot be used. */
  mostMessages: 20,
  mostTokens: 3000,
  /** What a question needs of the cap besides its cases: the instruction, the schema and an answer. */
  overheadTokens: 700,
  /** After so many unusable answers in a row, the run asks no more. */
  unusableInARow: 3,
  /** After so many about one message, it is passed over. */
  triesPerMessage: 5,
};

export interface Search {
  /** The messages that the model answered about, and those left for the next run. */
  asked: number;
  waiting: number;
  /** Its claims that were not word for word in their sources. */
  dropped: number;
  warnings: string[];
  faults: string[];
}

/** A case, with the number of its message's cases that have no answer yet. */
type Prepared = Case & { text: string; tokens: number; open: { cases: number } };

/** Agents that have the same lines for a message share a case. No case holds the lines of two that differ. */
function casesOf(message: Asked, model: Model, { clean, clock }: Pick<Tools, "clean" | "clock">): Prepared[] {
  const each = message.readers.map((reader) => reader.linesFor(message).map((line) => ({ reader, line })));
  const byText = groupBy(
    each.filter((lines) => lines.length > 0),
    (lines) => caseText({ message, lines }, clean, clock.zone),
  );
  const open = { cases: byText.size };
  return [...byText].map(([text, lines]) => ({
    message,
    lines: lines.flat(),
    text,
    tokens: model.countTokens(text),
    open,
  }));
}

/** One message may be what spoils an answer, so after each failure it is asked with fewer others. */
function hasRoom(batch: Prepared[], next: Prepared, ledger: Ledger, model: Model): boolean {
  const failures = Math.max(...[...batch, next].map((one) => ledger.failures[one.message.key] ?? 0));
  const room = Math.min(TUNING.mostTokens, model.tokensLeft() - TUNING.overheadTokens);
  return (
    batch.length < TUNING.mostMessages / 4 ** failures &&
    batch.reduce((sum, { tokens }) => sum + tokens, next.tokens) <= room
  );
}

/**
 * The messages that share a word with some line, as batches. The others are done at once. Lines are recalled only as far as the
 * batches are taken. An answer can draw on all of its question, so the cases of a batch have one audience.
 */
function* batchesOf(
  messages: Asked[],
  ledger: Ledger,
  model: Model,
  tools: Pick<Tools, "clean" | "clock">,
): Generator<Prepared[]> {
  for (const alike of groupBy(messages, ({ item }) => JSON.stringify(narrowest(item.audience))).values()) {
    const byReaders = new Map<string, Prepared[]>();
    for (const message of alike) {
      const cases = casesOf(message, model, tools);
      if (cases.length === 0) ledger.done[message.key] = message.item.time ?? 0;
      for (const next of cases) {
        const readers = JSON.stringify([...new Set(next.lines.map(({ reader }) => reader.agent.name))]);
        const batch = remember(byReaders, readers, (): Prepared[] => []);
        if (batch.length > 0 && !hasRoom(batch, next, ledger, model)) yield batch.splice(0);
        batch.push(next);
      }
    }
    yield* byReaders.values();
  }
}

const isGivenUp = (key: string, ledger: Ledger): boolean => (ledger.failures[key] ?? 0) >= TUNING.triesPerMessage;

/** Counts a failure against each message, and gives those that have now had all their tries. */
function noteFailure(batch: Prepared[], ledger: Ledger): Asked[] {
  for (const { message } of batch) ledger.failures[message.key] = (ledger.failures[message.key] ?? 0) + 1;
  return batch.map(({ message }) => message).filter(({ key }) => isGivenUp(key, ledger));
}

/** Asks about batch after batch. The ledger is saved after each one's suggestions, so a kill loses none. Gives the limit that ended it, if one did. */
async function askAll(
  batches: Iterable<Prepared[]>,
  ledger: Ledger,
  model: Model,
  stateDir: string,
  search: Search,
): Promise<OverLimit | undefined> {
  let unusable = 0;
  let limit: OverLimit | undefined;
  for (const batch of batches) {
    try {
      const claims = await model.askForList(questionOf(batch.map(({ text }) => text)), CLAIMS);
      const { suggestions, dropped } = checkClaims(claims, batch);
      for (const { agent, suggestion } of suggestions) saveModelSuggestion(stateDir, agent, suggestion);
      for (const { open } of batch) open.cases--;
      const done = batch.filter(({ open }) => open.cases === 0);
      for (const { message } of done) ledger.done[message.key] = message.item.time ?? 0;
      saveLedger(stateDir, ledger);
      search.asked += done.length;
      search.dropped += dropped;
      unusable = 0;
    } catch (error) {
      if (error instanceof OverLimit) {
        limit = error;
        // One message that is too long for the cap must not hold up the shorter ones behind it.
        if (model.usage.requests > 0) break;
      } else if (error instanceof UnusableAnswer) {
        const spent = noteFailure(batch, ledger);
        saveLedger(stateDir, ledger);
        const outcome =
          spent.length > 0
            ? `${plural(spent.length, "message")} had all their tries and will not be put to this model again.`
            : "The next run asks again.";
        search.faults.push(`${error.message} ${outcome} If this goes on, try another model.`);
        if (++unusable >= TUNING.unusableInARow) break;
      } else if (error instanceof ModelUnavailable) {
        search.faults.push(error.message);
        break;
      } else throw error;
    }
  }
  return limit;
}

export async function findSuggestions(
  config: Config,
  model: Model,
  tools: Pick<Tools, "clean" | "clock">,
  pinned?: number,
): Promise<Search> {
  const { stateDir } = config;
  // A clock that is pinned to the future must not move the ledger past messages that are yet to come.
  const now = Math.min(tools.clock.now, Date.now());
  const ledger = readLedger(stateDir, model.name, now);
  const { messages, stale } = await gatherMessages(config, ledger.since, pinned);
  const isNew = ({ key }: Asked): boolean => !(key in ledger.done) && !isGivenUp(key, ledger);
  // Against half its notes, a message would be asked about in vain, and never again.
  const ready = messages.filter((message) => isNew(message) && message.readers.every(({ hasNotes }) => hasNotes));
  const search: Search = { asked: 0, waiting: 0, dropped: 0, warnings: [], faults: [] };
  const limit = await askAll(batchesOf(ready, ledger, model, tools), ledger, model, stateDir, search);

  const waiting = messages.filter(isNew);
  // A source that is behind may yet bring messages from any time since.
  saveLedger(stateDir, stale.length > 0 ? ledger : movedOn(ledger, waiting, messages, now));
  search.waiting = waiting.length;
  for (const { source, message } of stale)
    search.warnings.push(`${source} is stale or missing, so the review may not have seen all. ${message}`);
  const left = `${plural(waiting.length, "message")} ${waiting.length === 1 ? "waits" : "wait"} for the next review`;
  if (limit && model.usage.requests === 0)
    search.faults.push(`${left}, as model.tokensPerRun is too small for one question. Raise it.`);
  else if (limit) search.warnings.unshift(`${left}, as ${limit.message}. If that happens every day, raise it.`);
  else if (waiting.length > 0) search.warnings.unshift(`${left}.`);
  return search;
}
