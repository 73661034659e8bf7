/** A model only points. What it points at must be in the request, word for word. */

import type { Passage } from "../../../base/fact.ts";
import { type Fact, nameOf } from "../../../base/item.ts";
import { partition } from "../../../base/maps.ts";
import { remember } from "../../../base/memo.ts";
import { isTelling, mentions, spanOf } from "../../../base/text/quotation.ts";
import type { Span } from "../../../base/text/span.ts";
import { fold, oneLine } from "../../../base/text/strings.ts";
import { termsOf } from "../../../base/text/words.ts";
import { isDay } from "../../../base/time/zone.ts";
import { sentenceAround } from "../../../payload/suggestions/suggestion.ts";
import type { StoredFact, StoredLine } from "../../../sources/facts/ledger.ts";
import { wordsOf } from "../../../sources/facts/resolve.ts";
import type { Batch } from "./batch.ts";
import { type Turn, timeOf } from "./conversations.ts";
import type { Line } from "./lines.ts";
import type { Claim } from "./question.ts";
import type { Reader } from "./reader.ts";
import { drawsOn, isGrounded } from "./summary.ts";
import { TUNING } from "./tuning.ts";

interface Quotation {
  turn: Turn;
  span: Span;
}

interface Request extends Batch {
  reader: Reader;
  /** Every message of which something was sent, oldest first. */
  sent: Turn[];
}

const wordsAt = ({ turn, span }: Quotation): string => turn.message.said.slice(...span);

const quotationsOf = (words: string, turns: Turn[]): Quotation[] =>
  turns.flatMap((turn) => {
    const span = spanOf(words, turn.message.said);
    return span ? [{ turn, span }] : [];
  });

/** Those that pass, unless none does. */
function preferring<One>(all: One[], passes: (one: One) => boolean): One[] {
  const passing = all.filter(passes);
  return passing.length > 0 ? passing : all;
}

/** Two messages can hold the same words. With few words and nothing to tell them apart, neither is meant. */
function meantQuotation({ quote, context, subject }: Claim, { sent, asked }: Request): Quotation | undefined {
  const all = quotationsOf(quote, sent).filter(({ turn }) => turn.canHoldFact);
  const states = preferring(all, ({ turn, span }) => !/[?？]$/.test(sentenceAround(turn.message.said, span)));
  const fresh = preferring(states, ({ turn }) => asked.includes(turn));
  const earlier = fresh.length > 1 ? quotationsOf(context, sent)[0]?.turn : undefined;
  const answers = ({ turn }: Quotation): boolean =>
    earlier !== undefined && (turn.root === earlier || (turn.line === earlier.line && turn.place > earlier.place));
  const answer = fresh.find(answers);
  const named = preferring(fresh, ({ turn }) => mentions(turn.message.said, subject));
  return answer ?? (named.length === 1 || isTelling(quote) ? named.at(-1) : undefined);
}

/** The messages before it that have these words, oldest first. If its own channel has some, only those. */
function before({ turn }: Quotation, words: string, { sent }: Request): Quotation[] {
  const earlier = sent.filter((one) => one !== turn && timeOf(one) <= timeOf(turn));
  return preferring(quotationsOf(words, earlier), (one) => one.turn.message.where === turn.message.where);
}

/** The old words can stand in several lines. The one that has most of the claim's other words is meant; in a tie, none is. */
function meantLine(claim: Claim, turn: Turn, lines: Line[]): { line: Line; old: Span } | undefined {
  const [subject, said, around] = [
    claim.subject,
    `${claim.quote} ${claim.context} ${claim.summary}`,
    `${turn.message.said} ${turn.root?.message.said ?? ""}`,
  ].map((text) => [...new Set(termsOf(text))]);
  const places = lines.flatMap((line) => {
    const old = spanOf(claim.old, line.text);
    if (!old || (line.note.section === "Daily notes" && (line.note.time ?? 0) > timeOf(turn))) return [];
    const shared = (terms: string[] = []): number =>
      terms.filter((term) => line.terms.has(term) || line.context.has(term)).length;
    const score = 4 * shared(subject) + 2 * shared(said) + shared(around);
    return [{ line, old, score, sentence: sentenceAround(line.text, old) }];
  });
  const [best, next] = places.sort((a, b) => b.score - a.score);
  const isTie = next?.score === best?.score && next?.sentence !== best?.sentence;
  return isTie && !isTelling(claim.old) ? undefined : best;
}

function summaryFor(claim: Claim, quotation: Quotation, line: Line, request: Request): string {
  const { turn } = quotation;
  const summary = oneLine(claim.summary);
  const said = [
    turn,
    ...(turn.root ? [turn.root] : []),
    ...before(quotation, claim.context, request).map((one) => one.turn),
  ]
    .map(({ message }) => wordsOf(message))
    .join("\n");
  const beside = [
    ...request.lines.map((one) => ({
      text: `${one.note.title} ${one.text}`,
      isOpen: one.note.audience.isOpen || one.note === line.note,
    })),
    ...request.facts.map(({ text, group, audience }) => ({ text: `${group} ${text}`, isOpen: audience.isOpen })),
    ...[...request.asked, ...request.neighbours].map(({ message }) => ({ text: wordsOf(message), isOpen: true })),
  ];
  const [open, closed] = partition(beside, ({ isOpen }) => isOpen).map((own) => own.map(({ text }) => text).join("\n"));
  const isSound =
    isGrounded(summary, said, `${line.note.title}\n${line.heading}\n${line.text}`) &&
    !drawsOn(summary, closed ?? "", open ?? "");
  return isSound ? summary : "";
}

function outdatedBy(claim: Claim, quotation: Quotation, request: Request): StoredLine[] {
  const meant = meantLine(claim, quotation.turn, request.lines);
  if (!meant) return [];
  const { line, old } = meant;
  const sentence = sentenceAround(line.text, old);
  const twins = request.reader.notes.filter((note) => note !== line.note && note.text.includes(sentence));
  return [
    {
      note: line.note.id,
      twins: twins.map(({ id }) => id),
      sentence,
      old: line.text.slice(...old),
      summary: summaryFor(claim, quotation, line, request),
    },
  ];
}

/** The facts that `old` quotes. Words that may stand in any fact by chance count only for one of the claim's own subject. */
function factsQuotedBy({ old, subject }: Claim, { turn }: Quotation, facts: Fact[], isOfNote: boolean): Fact[] {
  const holding = facts.filter((fact) => fact.message !== turn.message && spanOf(old, fact.said));
  const own = holding.filter(({ group }) => fold(group) === fold(subject));
  if (own.length > 0) return own;
  return holding.length === 1 && !isOfNote ? holding : [];
}

/** The words of an earlier message that `old` quotes. Any fact that is ever made of them has ended. */
function passageQuotedBy({ old }: Claim, quotation: Quotation, request: Request): Passage[] {
  const found = before(quotation, old, request);
  const meant = found.length === 1 || isTelling(old) ? found.slice(-1) : [];
  return meant.map(({ turn, span }) => ({ key: turn.message.key, span }));
}

/** A note's name, the subject of a fact, or words of a message. Any other is left to the compile, which takes the note or the channel. */
function subjectOf(claim: Claim, { turn }: Quotation, request: Request): Pick<StoredFact, "subject" | "subjectFrom"> {
  const { reader, facts, sent } = request;
  const given = oneLine(claim.subject.replace(/\[\[|\]\]/g, ""));
  const note = reader.notes.find((one) =>
    [one.title, one.title.replace(/\.\w+$/, ""), nameOf(one), ...(one.names ?? [])].some(
      (name) => fold(name) === fold(given),
    ),
  );
  if (note) return { subject: nameOf(note) };
  if (given.length > TUNING.longestSubject) return { subject: "" };
  if (mentions(wordsOf(turn.message), given)) return { subject: given };
  const isKept = facts.some(({ group }) => fold(group) === fold(given));
  // A kept fact's subject can be from a message that was not sent.
  const holding = (isKept ? reader.turns : sent).filter(({ message }) => fold(wordsOf(message)).includes(fold(given)));
  const sources = preferring(holding, ({ message }) => message.where === turn.message.where);
  const source = sources.find(({ message }) => mentions(wordsOf(message), given));
  return { subject: source || isKept ? given : "", subjectFrom: source?.address };
}

function factOf(claim: Claim, request: Request): { turn: Turn; fact: StoredFact } | undefined {
  const quotation = meantQuotation(claim, request);
  // Words cannot outdate themselves.
  if (!quotation || oneLine(claim.quote) === oneLine(claim.old)) return undefined;
  const { turn } = quotation;
  const context = before(quotation, claim.context, request).at(-1);
  // A few words that were said to need others make no sense without them.
  if (claim.context && !context && !isTelling(claim.quote) && !spanOf(claim.context, turn.message.said))
    return undefined;

  const outdates = outdatedBy(claim, quotation, request);
  const ended = factsQuotedBy(claim, quotation, request.facts, outdates.length > 0);
  // When the review works back through the archive, the kept fact can be the later word.
  if (ended.some(({ time = 0 }) => time > timeOf(turn))) return undefined;
  const isOfMessage = outdates.length === 0 && ended.length === 0;
  return {
    turn,
    fact: {
      quote: wordsAt(quotation),
      ...subjectOf(claim, quotation, request),
      context: context && { ...context.turn.address, quote: wordsAt(context) },
      until: isDay(claim.until) ? claim.until : undefined,
      outdates,
      ends: isOfMessage ? passageQuotedBy(claim, quotation, request) : ended.map(({ passage }) => passage),
    },
  };
}

/** The facts among a model's claims, by their messages, and how many claims did not hold. */
export function checkClaims(
  claims: Claim[],
  batch: Batch,
  reader: Reader,
): { found: Map<Turn, StoredFact[]>; dropped: number } {
  const quoted = batch.facts.flatMap((fact) => reader.turnOf(fact) ?? []);
  const sent = [...new Set([...batch.asked, ...batch.neighbours, ...quoted])].sort((a, b) => timeOf(a) - timeOf(b));
  const held = claims.flatMap((claim) => factOf(claim, { ...batch, reader, sent }) ?? []);
  const found = new Map<Turn, StoredFact[]>();
  for (const { turn, fact } of held) remember(found, turn, (): StoredFact[] => []).push(fact);
  return { found, dropped: claims.length - held.length };
}
