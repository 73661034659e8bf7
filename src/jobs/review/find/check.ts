/** A model only points. What it points at must be in the request, word for word. */

import { isAmong, type Passage } from "../../../base/fact.ts";
import { type Fact, type Message, nameOf } from "../../../base/item.ts";
import { remember } from "../../../base/memo.ts";
import { isTelling, mentions, spanFinder, spanOf } from "../../../base/text/quotation.ts";
import type { Span } from "../../../base/text/span.ts";
import { fold, oneLine } from "../../../base/text/strings.ts";
import { termsOf } from "../../../base/text/words.ts";
import { isDay } from "../../../base/time/zone.ts";
import { sentenceAround, suggestionId } from "../../../payload/suggestions/suggestion.ts";
import type { StoredFact, StoredLine } from "../../../sources/facts/ledger.ts";
import type { Batch, Request } from "./batch.ts";
import { type Turn, timeOf } from "./conversations.ts";
import type { Line } from "./lines.ts";
import type { Claim } from "./question.ts";
import type { Reader } from "./reader.ts";
import { subjectOf } from "./subject.ts";
import { isSound } from "./summary.ts";

interface Quotation {
  turn: Turn;
  span: Span;
}

interface InLine {
  line: Line;
  old: Span;
}

const wordsAt = ({ turn, span }: Quotation): string => turn.message.said.slice(...span);

/** Words that a message has twice can mean either place, so the quotation takes in both. */
function withRepeat(quotation: Quotation): Quotation {
  const { turn, span } = quotation;
  const { said } = turn.message;
  const again = spanOf(wordsAt(quotation), said.slice(span[1]));
  const both: Span = [span[0], span[1] + (again?.[1] ?? 0)];
  return spanOf(said.slice(...both), said) ? { turn, span: both } : quotation;
}

function quotationsOf(words: string, turns: Turn[]): Quotation[] {
  const find = spanFinder(words);
  return turns.flatMap((turn) => {
    const span = find(turn.message.said);
    return span ? [{ turn, span }] : [];
  });
}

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
function meantLine(claim: Claim, turn: Turn, lines: Line[]): InLine | undefined {
  const [subject, said, around] = [
    claim.subject,
    `${claim.quote} ${claim.context} ${claim.summary}`,
    `${turn.message.said} ${turn.root?.message.said ?? ""}`,
  ].map((text) => [...new Set(termsOf(text))]);
  const find = spanFinder(claim.old);
  const places = lines.flatMap((line) => {
    const old = find(line.text);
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

/** `quoted` are the message and what it answers. */
function storedLine(claim: Claim, quoted: Message[], { line, old }: InLine, request: Request): StoredLine {
  const sentence = sentenceAround(line.text, old);
  const twins = request.reader.notes.filter((note) => note !== line.note && note.text.includes(sentence));
  const summary = oneLine(claim.summary);
  return {
    note: line.note.id,
    twins: twins.map(({ id }) => id),
    sentence,
    old: line.text.slice(...old),
    summary: isSound(summary, quoted, line, request) ? summary : "",
  };
}

/** The facts that `old` quotes. Words that may stand in any fact by chance count only for one of the claim's own subject. */
function factsQuotedBy({ old, subject }: Claim, { turn }: Quotation, facts: Fact[], isOfNote: boolean): Fact[] {
  const find = spanFinder(old);
  const holding = facts.filter((fact) => fact.message !== turn.message && find(fact.said));
  const own = holding.filter(({ group }) => fold(group) === fold(subject));
  if (own.length > 0) return own;
  return holding.length === 1 && !isOfNote ? holding : [];
}

/**
 * The lines that ended facts had outdated. They are still wrong when the claim has a new wording. When a person has accepted
 * the ended fact, its correction is in doubt whatever the claim says.
 */
function linesLeftBy(ended: Fact[], { summary }: Claim, { reader }: Request): InLine[] {
  return ended.flatMap(({ outdates, passage }) =>
    outdates.flatMap(({ note, line: text, old }) => {
      const line = reader.lines.of(note).find((one) => one.text === text);
      const isDecided = reader.decided.includes(suggestionId(sentenceAround(text, old), passage.key));
      return line && (summary || isDecided) ? [{ line, old }] : [];
    }),
  );
}

/** The words of an earlier message that `old` quotes. Any fact that is ever made of them has ended. */
function passageQuotedBy({ old }: Claim, quotation: Quotation, request: Request): Passage[] {
  const found = before(quotation, old, request);
  const meant = found.length === 1 || isTelling(old) ? found.slice(-1) : [];
  return meant.map(({ turn, span }) => ({ key: turn.message.key, span }));
}

type Found = [turn: Turn, fact: StoredFact];

/** When the review works back through the archive, a kept fact can be the later word. It then ends the new one. */
function endedBy(later: Fact, [turn, fact]: Found, span: Span, { reader }: Request): Found[] {
  const laterTurn = reader.turnOf(later);
  if (!laterTurn) return [];
  const quote = laterTurn.message.said.slice(...later.passage.span);
  return [
    [turn, { ...fact, outdates: [], ends: [] }],
    [laterTurn, { quote, subject: "", outdates: [], ends: [{ key: turn.message.key, span }] }],
  ];
}

/** The time and the name before a message in the request. */
const LEAD = /^[↳~\d :-]*[^:]{1,80}: /;

/** Without the slips that change nothing. */
function tidied(claim: Claim, { sent }: Request): Claim {
  const bare = (words: string): string => (quotationsOf(words, sent).length > 0 ? words : words.replace(LEAD, ""));
  // Words cannot outdate themselves.
  const old = oneLine(claim.quote) === oneLine(claim.old) ? "" : claim.old;
  return { ...claim, quote: bare(claim.quote), context: bare(claim.context), old };
}

/** Empty when the claim does not hold. */
function factsOf(given: Claim, request: Request): Found[] {
  const claim = tidied(given, request);
  const quotation = meantQuotation(claim, request);
  if (!quotation) return [];
  const { turn, span } = quotation;
  const context = before(quotation, claim.context, request).at(-1);
  // A few words that were said to need others make no sense without them.
  if (claim.context && !context && !isTelling(claim.quote) && !spanOf(claim.context, turn.message.said)) return [];

  const quoted = meantLine(claim, turn, request.lines);
  const ended = factsQuotedBy(claim, quotation, request.facts, quoted !== undefined);
  const isOfMessage = !quoted && ended.length === 0;
  const lines = quoted ? [quoted] : linesLeftBy(ended, claim, request);
  const subject = subjectOf(claim.subject, turn, request);
  const messages = [turn, turn.root, context?.turn].flatMap((one) => one?.message ?? []);
  const fact: StoredFact = {
    quote: wordsAt(withRepeat(quotation)),
    ...(subject ?? { subject: lines[0] ? nameOf(lines[0].line.note) : "" }),
    context: context && { ...context.turn.address, quote: wordsAt(context) },
    until: isDay(claim.until) && claim.until >= request.reader.dayOf(turn) ? claim.until : undefined,
    outdates: lines.map((line) => storedLine(claim, messages, line, request)),
    ends: isOfMessage ? passageQuotedBy(claim, quotation, request) : ended.map(({ passage }) => passage),
  };
  const later = ended.find(({ time = 0 }) => time > timeOf(turn));
  return later ? endedBy(later, [turn, fact], span, request) : [[turn, fact]];
}

/** The facts among a model's claims, by their messages, and how many claims did not hold. */
export function checkClaims(
  claims: Claim[],
  batch: Batch,
  reader: Reader,
): { found: Map<Turn, StoredFact[]>; dropped: number } {
  const quoted = batch.facts.flatMap((fact) => reader.turnOf(fact) ?? []);
  const sent = [...new Set([...batch.asked, ...batch.neighbours, ...quoted])].sort((a, b) => timeOf(a) - timeOf(b));
  const held = claims.map((claim) => factsOf(claim, { ...batch, reader, sent })).filter(({ length }) => length > 0);
  const found = new Map<Turn, StoredFact[]>();
  // A fact also ends what those that it ends had ended, so that this stays ended when they go.
  const earlier: Pick<Fact, "passage" | "ends">[] = [...batch.facts];
  for (const [turn, fact] of held.flat().sort(([a], [b]) => timeOf(a) - timeOf(b))) {
    const ends = [...fact.ends, ...earlier.flatMap((one) => (isAmong(one.passage, fact.ends) ? one.ends : []))];
    earlier.push({ passage: { key: turn.message.key, span: spanOf(fact.quote, turn.message.said) ?? [0, 0] }, ends });
    remember(found, turn, (): StoredFact[] => []).push({ ...fact, ends });
  }
  return { found, dropped: claims.length - held.length };
}
