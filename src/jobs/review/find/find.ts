/** Has the model read the agents' messages, and stores the facts that hold. */

import { narrowest } from "../../../base/audience.ts";
import { groupBy, partition } from "../../../base/maps.ts";
import { plural } from "../../../base/text/strings.ts";
import { HOUR } from "../../../base/time/zone.ts";
import type { Config } from "../../../config/schema.ts";
import type { Model } from "../../../model/client.ts";
import { ModelUnavailable, OverLimit, TooSlow, UnusableAnswer } from "../../../model/faults.ts";
import type { Tools } from "../../../sources/tools.ts";
import { type Batch, batchOf } from "./batch.ts";
import { checkClaims } from "./check.ts";
import { type Turn, timeOf } from "./conversations.ts";
import { batchText, CLAIMS, questionOf } from "./question.ts";
import { Reader } from "./reader.ts";
import { TUNING } from "./tuning.ts";

export interface Search {
  /** The messages that the model answered about, and those left for the next run. */
  asked: number;
  waiting: number;
  /** The messages in which it found a fact, and its claims that did not hold. */
  kept: number;
  dropped: number;
  warnings: string[];
  faults: string[];
}

/** Unread messages of one agent and one audience, in the order in which to read them. An answer can draw on all of its question. */
interface Queue {
  reader: Reader;
  waiting: Turn[];
}

const unreadOf = (reader: Reader): Turn[] => reader.turns.filter((turn) => reader.isUnread(turn));

function queuesOf(reader: Reader, newSince: number): Queue[] {
  const alike = groupBy(unreadOf(reader), ({ message }) => JSON.stringify(narrowest(message.audience)));
  return [...alike.values()].map((turns) => {
    const [recent, older] = partition(turns, (turn) => timeOf(turn) >= newSince);
    return { reader, waiting: [...recent, ...older.reverse()] };
  });
}

/** Gives request after request: the new messages of all queues, oldest first, and then the others from the newest back. */
function* batchesOf(readers: Reader[], model: Model, now: number): Generator<{ reader: Reader; batch: Batch }> {
  const newSince = now - TUNING.newHours * HOUR;
  const turnOf = ({ waiting: [next] }: Queue): number => {
    const time = next ? timeOf(next) : -Infinity;
    return time >= newSince ? time - Number.MAX_SAFE_INTEGER : -time;
  };
  const queues = readers.flatMap((reader) => queuesOf(reader, newSince));
  const tokens = model.tokensLeft();
  for (;;) {
    const [queue] = queues.sort((a, b) => turnOf(a) - turnOf(b));
    if (!queue?.waiting.length) return;
    const batch = batchOf(queue.waiting, queue.reader, tokens, model.countTokens);
    queue.waiting.splice(0, batch.asked.length);
    yield { reader: queue.reader, batch };
  }
}

/** A message that several agents read counts once. */
const countOf = (turns: Iterable<Turn>): number => new Set([...turns].map(({ edition }) => edition)).size;

interface Outcome {
  asked: Turn[];
  kept: Turn[];
  dropped: number;
  faults: string[];
  /** What ended the run early, if that is no fault. */
  limit?: OverLimit;
}

async function askAll(readers: Reader[], model: Model, tools: Pick<Tools, "clean" | "clock">): Promise<Outcome> {
  const outcome: Outcome = { asked: [], kept: [], dropped: 0, faults: [] };
  let unusable = 0;
  for (const { reader, batch } of batchesOf(readers, model, tools.clock.now)) {
    try {
      const claims = await model.askForList(questionOf(batchText(batch, tools)), CLAIMS);
      const { found, dropped } = checkClaims(claims, batch, reader);
      reader.store(batch.asked, found);
      outcome.asked.push(...batch.asked);
      outcome.kept.push(...found.keys());
      outcome.dropped += dropped;
      unusable = 0;
    } catch (error) {
      if (error instanceof OverLimit) {
        outcome.limit = error;
        // One message that is too long for the cap must not hold up the shorter ones behind it.
        if (model.usage.requests > 0 || model.tokensLeft() < TUNING.overheadTokens) break;
      } else if (error instanceof UnusableAnswer) {
        const spent = reader.noteFailure(batch.asked);
        const next =
          spent > 0
            ? `${plural(spent, "message")} had all their tries and will not be put to this model again.`
            : "The next run asks again, about fewer messages at a time.";
        outcome.faults.push(`${error.message} ${next} If this goes on, try another model.`);
        if (++unusable >= TUNING.unusableInARow) break;
      } else if (error instanceof ModelUnavailable) {
        if (error instanceof TooSlow) reader.noteSlowness(batch.asked);
        outcome.faults.push(error.message);
        break;
      } else throw error;
    }
  }
  return outcome;
}

export async function findFacts(
  config: Config,
  model: Model,
  tools: Pick<Tools, "clean" | "clock">,
  pinned?: number,
): Promise<Search> {
  const readers: Reader[] = [];
  for (const agent of config.agents.filter(({ slack, conversations }) => slack.channels.length > 0 || conversations))
    readers.push(await Reader.open(config, agent, `${model.name} ${config.model?.baseUrl}`, pinned));
  const { asked, kept, dropped, faults, limit } = await askAll(
    readers.filter(({ isReady }) => isReady),
    model,
    tools,
  );
  for (const reader of readers) reader.tidy();

  const waiting = countOf(readers.flatMap(unreadOf));
  const warnings = readers
    .flatMap(({ stale }) => stale)
    .map(({ source, message }) => `${source} is stale or missing, so the review may not have seen all. ${message}`);
  const givenUp = countOf(readers.flatMap((reader) => reader.turns.filter((turn) => reader.isGivenUp(turn))));
  if (givenUp > 0)
    warnings.push(
      `${model.name} could not read ${plural(givenUp, "message")}. Another model.name or model.baseUrl tries again.`,
    );
  const left = `${plural(waiting, "message")} ${waiting === 1 ? "waits" : "wait"} for the next review`;
  if (limit && model.usage.requests === 0)
    faults.push(`${left}, as model.tokensPerRun is too small for one question. Raise it.`);
  else if (limit) warnings.unshift(`${left}, as ${limit.message}. If that number does not fall, raise it.`);
  else if (waiting > 0) warnings.unshift(`${left}.`);
  return { asked: countOf(asked), waiting, kept: countOf(kept), dropped, warnings, faults };
}
