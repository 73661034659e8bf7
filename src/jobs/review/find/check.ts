/** A model only points. What it points at must be there, word for word. */

import type { ModelSuggestion } from "../../../base/collected.ts";
import { groupBy } from "../../../base/maps.ts";
import { exactWordsIn, spanOf } from "../../../base/text/quotation.ts";
import { oneLine } from "../../../base/text/strings.ts";
import { termsOf } from "../../../base/text/words.ts";
import { type Span, sentenceAround, suggestionId } from "../../../payload/suggestions/suggestion.ts";
import type { Line } from "./lines.ts";
import type { Asked, Reader } from "./messages.ts";
import type { Case, Claim } from "./question.ts";

const LONGEST_SUMMARY = 300;

/** Fewer than four words can stand in several lines by chance. */
export const isTelling = (words: string): boolean => words.trim().split(/\s+/).length >= 4;

/** Whether a summary is short, and has no number and no address that its sources lack. The rest is for a person to judge. */
export function isGrounded(summary: string, sources: string): boolean {
  return summary.length <= LONGEST_SUMMARY && exactWordsIn(summary).every((word) => sources.includes(word));
}

/** A claim that holds, for one agent. */
interface Placed {
  reader: Reader;
  message: Asked;
  line: Line;
  old: Span;
  quote: Span;
  summary: string;
}

/** The old words can stand in several lines. The one that has most of the claim's other words is meant; in a tie, none is. */
function meantLine(claim: Claim, message: Asked, lines: Line[]): { line: Line; old: Span } | undefined {
  const [said, around] = [`${claim.quote} ${claim.summary}`, `${message.text} ${message.parentText}`].map((text) => [
    ...new Set(termsOf(text)),
  ]);
  const places = lines.flatMap((line) => {
    const old = spanOf(claim.old, line.text);
    const shared = (terms: string[] = []): number =>
      terms.filter((term) => line.terms.has(term) || line.context.has(term)).length;
    return old
      ? [{ line, old, score: 2 * shared(said) + shared(around), sentence: sentenceAround(line.text, old) }]
      : [];
  });
  const [best, next] = places.sort((a, b) => b.score - a.score);
  const isTie = next?.score === best?.score && next?.sentence !== best?.sentence;
  return isTie && !isTelling(claim.old) ? undefined : best;
}

function placesIn({ message, lines }: Case, claim: Claim): Placed[] {
  const quote = spanOf(claim.quote, message.text);
  if (!quote) return [];
  return [...groupBy(lines, ({ reader }) => reader)].flatMap(([reader, own]) => {
    const meant = meantLine(
      claim,
      message,
      own.map(({ line }) => line),
    );
    if (!meant) return [];
    const { line, old } = meant;
    const sources = [
      message.item.author,
      message.text,
      message.parentText,
      line.note.title,
      line.heading,
      line.text,
    ].join("\n");
    return [
      { reader, message, line, old, quote, summary: isGrounded(claim.summary, sources) ? oneLine(claim.summary) : "" },
    ];
  });
}

/** Two messages can hold the same words. One that states them goes before one that asks. */
function placeClaim(claim: Claim, cases: Case[]): Placed[] {
  // Words cannot outdate themselves.
  if (oneLine(claim.quote) === oneLine(claim.old)) return [];
  const candidates = cases.map((one) => placesIn(one, claim)).filter((places) => places.length > 0);
  const states = ({ message, quote }: Placed): boolean => !sentenceAround(message.text, quote).endsWith("?");
  return candidates.find((places) => places.every(states)) ?? candidates[0] ?? [];
}

const spanning = (spans: Span[]): Span => [
  Math.min(...spans.map(([start]) => start)),
  Math.max(...spans.map(([, end]) => end)),
];

/** One message can change two things in one sentence, as in a table's row. That is one suggestion. */
function suggestionOf([first, ...others]: [Placed, ...Placed[]]): ModelSuggestion {
  const { reader, message, line } = first;
  const all = [first, ...others.filter((other) => other.line === line)];
  const old = spanning(all.map((placed) => placed.old));
  const sentence = sentenceAround(line.text, old);
  const ts = message.item.key;
  return {
    id: suggestionId(sentence, ts),
    note: line.note.id,
    twins: reader.notesHolding(sentence).filter((id) => id !== line.note.id),
    sentence,
    old: line.text.slice(...old),
    ts,
    threadTs: message.item.parent?.key ?? ts,
    quote: message.text.slice(...spanning(all.map(({ quote }) => quote))),
    summary: all.every(({ summary }) => summary) ? [...new Set(all.map(({ summary }) => summary))].join(" ") : "",
  };
}

/** The suggestions among a model's claims, and how many claims did not hold. */
export function checkClaims(
  claims: Claim[],
  cases: Case[],
): { suggestions: { agent: string; suggestion: ModelSuggestion }[]; dropped: number } {
  const placed = claims.map((claim) => placeClaim(claim, cases));
  const keyOf = ({ reader, message, line, old }: Placed): string =>
    [reader.agent.name, message.key, line.note.id, sentenceAround(line.text, old)].join("\n");
  return {
    suggestions: [...groupBy(placed.flat(), keyOf).values()].flatMap(([first, ...others]) =>
      first ? [{ agent: first.reader.agent.name, suggestion: suggestionOf([first, ...others]) }] : [],
    ),
    dropped: placed.filter((places) => places.length === 0).length,
  };
}
