/** Chooses what goes into one request. */

import type { Fact } from "../../../base/item.ts";
import { termsOf } from "../../../base/text/words.ts";
import type { CountTokens } from "../../../base/tokens/count.ts";
import { rarityOf } from "../../recall/shortlist.ts";
import { neighboursOf, type Turn, timeOf } from "./conversations.ts";
import type { Line } from "./lines.ts";
import type { Reader } from "./reader.ts";
import { TUNING } from "./tuning.ts";

/** The time and the name before a message or a fact. */
const LEAD_TOKENS = 8;

export interface Batch {
  /** The messages to read, and those that only explain them. */
  asked: Turn[];
  neighbours: Turn[];
  lines: Line[];
  facts: Fact[];
}

/** A batch, as its answer is checked against it. */
export interface Request extends Batch {
  reader: Reader;
  /** Every message of which something was sent, oldest first. */
  sent: Turn[];
}

/** The first of `waiting`, with their neighbours. One may be what spoils an answer, so after each failure it has less company. */
function messagesFrom(waiting: Turn[], reader: Reader, room: number, count: CountTokens) {
  const [asked, neighbours] = [new Set<Turn>(), new Set<Turn>()];
  const costOf = ({ message }: Turn, chars: number): number => count(message.said.slice(0, chars)) + LEAD_TOKENS;
  let [tokens, failures] = [0, 0];
  for (const turn of waiting) {
    failures = Math.max(failures, reader.failuresOf(turn));
    const company =
      failures >= TUNING.triesInCompany
        ? []
        : neighboursOf(turn).filter((one) => !asked.has(one) && !neighbours.has(one));
    const cost =
      company.reduce((sum, one) => sum + costOf(one, TUNING.longestNeighbour), costOf(turn, TUNING.longestMessage)) -
      (neighbours.has(turn) ? costOf(turn, TUNING.longestNeighbour) : 0);
    if (asked.size > 0 && (tokens + cost > room / 4 ** failures || failures >= TUNING.triesInCompany)) break;
    tokens += cost;
    asked.add(turn);
    neighbours.delete(turn);
    for (const one of company) neighbours.add(one);
  }
  return { asked: [...asked], neighbours: [...neighbours], failures };
}

/** As many as fit, in their order. */
function within<One>(room: number, all: Iterable<One>, costOf: (one: One) => number): One[] {
  const taken: One[] = [];
  let left = room;
  for (const one of all) {
    const cost = costOf(one);
    if (cost > left) continue;
    taken.push(one);
    left -= cost;
  }
  return taken;
}

/** All the notes if they are few. Otherwise each message's best line goes before any second best. */
function linesFor(asked: Turn[], { lines }: Reader, share: number, count: CountTokens): Line[] {
  const costOf = ({ text }: Line): number => count(text.slice(0, TUNING.longestLine)) + 1;
  const all = lines.all();
  if (all && all.reduce((sum, line) => sum + costOf(line), 0) <= share * TUNING.wholeVaultTokens) return all;
  const ranked = asked
    .flatMap((turn) => {
      const previous = [turn.root, turn.line[turn.place - 1]].map((one) => one?.message.said ?? "").join("\n");
      return lines.near(turn.message.said, previous).map((near, rank) => ({ ...near, rank }));
    })
    .sort((a, b) => a.rank - b.rank || b.score - a.score);
  return within(
    share * TUNING.lineTokens,
    new Set(ranked.flatMap(({ line }) => [line, ...lines.around(line)])),
    costOf,
  );
}

/** Those on the messages' subjects, and the nearest in time, as "forget what I said" names no subject. */
function factsFor(asked: Turn[], standing: Fact[], share: number, count: CountTokens): Fact[] {
  const stems = new Map<string, string>();
  const said = new Set(asked.flatMap(({ message }) => termsOf(message.said, stems)));
  const { room: here } = (asked[0] as Turn).message.audience;
  const facts = standing
    // What a private channel said goes with no other channel's messages.
    .filter(({ audience }) => audience.isOpen || (audience.room ?? here) === here)
    .map((fact) => ({ fact, terms: [...new Set(termsOf(`${fact.group} ${fact.text}`, stems))] }));
  const holders = new Map<string, number>();
  for (const term of facts.flatMap(({ terms }) => terms)) holders.set(term, (holders.get(term) ?? 0) + 1);
  const time = timeOf(asked[0] as Turn);
  const scored = facts.map(({ fact, terms }) => {
    const shared = terms.reduce(
      (sum, term) => sum + (said.has(term) ? rarityOf(holders.get(term) ?? 1, facts.length) : 0),
      0,
    );
    const isNamed = termsOf(fact.group, stems).some((term) => said.has(term));
    const distance = Math.abs((fact.time ?? 0) - time);
    return { fact, isNamed, score: shared / Math.sqrt(terms.length || 1), distance };
  });
  const costOf = ({ group, text }: Fact): number => count(`${group} ${text}`) + 2 * LEAD_TOKENS;
  const room = share * TUNING.factTokens;
  const nearest = within(
    room * TUNING.nearestFacts,
    scored.toSorted((a, b) => a.distance - b.distance).map(({ fact }) => fact),
    costOf,
  );
  const best = scored
    .sort((a, b) => Number(b.isNamed) - Number(a.isNamed) || b.score - a.score || a.distance - b.distance)
    .map(({ fact }) => fact);
  return within(room, new Set([...nearest, ...best]), costOf);
}

/** The next request for `waiting`, which all have one audience. When a run has few `tokens`, each part of it shrinks alike. */
export function batchOf(waiting: Turn[], reader: Reader, tokens: number, count: CountTokens): Batch {
  const fullSize = TUNING.messageTokens + TUNING.wholeVaultTokens + TUNING.factTokens;
  const share = Math.max(0, Math.min(1, (tokens - TUNING.overheadTokens) / fullSize));
  const { asked, neighbours, failures } = messagesFrom(waiting, reader, share * TUNING.messageTokens, count);
  // A small model may have failed for the size of its window.
  const beside = share / 2 ** failures;
  return {
    asked,
    neighbours,
    lines: linesFor(asked, reader, beside, count),
    facts: factsFor(asked, reader.factsBeside(asked), beside, count),
  };
}
