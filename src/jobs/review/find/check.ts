/** A model only points. What it points at must be there, word for word. */

import type { Finding } from "../../../base/item.ts";
import { escapeRegExp, oneLine } from "../../../base/text/strings.ts";
import { UNSPACED } from "../../../base/text/wording.ts";
import { termsOf } from "../../../base/text/words.ts";
import { pairId, type Span, sentenceAround, tsOf } from "../../../payload/updates/pair.ts";
import type { Case, Claim } from "./question.ts";

const LONGEST_QUOTATION = 1000;
const LONGEST_SUMMARY = 300;
/** Fewer words can stand in several lines by chance. */
export const TELLING_WORDS = 4;

/** What `clean` respelled on the way to the model. */
const RESPELLED: Record<string, string> = { "＠": "[@＠]", "‹": "[<‹]", "%40": "(?:%40|@)" };
/** A letter or a digit of a script that puts spaces between its words. */
const IN_WORD = String.raw`[[\p{L}\p{N}]--[${UNSPACED}]]`;
const [STARTS_WORD, ENDS_WORD] = [new RegExp(`^${IN_WORD}`, "v"), new RegExp(`${IN_WORD}$`, "v")];

/** Where a quotation stands in a text. Only white space may differ, and "40" is neither in "400" nor in "40.50". */
export function spanOf(quotation: string, text: string): Span | undefined {
  const words = oneLine(quotation);
  if (words.length > LONGEST_QUOTATION || !/[\p{L}\p{N}]/u.test(words)) return undefined;
  const pattern = escapeRegExp(words)
    .replace(/＠|‹|%40/g, (sign) => RESPELLED[sign] ?? sign)
    .replaceAll(" ", String.raw`\s+`);
  for (const { index, 0: match } of text.matchAll(new RegExp(pattern, "g"))) {
    const [before, after] = [text.slice(Math.max(0, index - 2), index), text.slice(index + match.length).slice(0, 2)];
    const startsInside =
      (STARTS_WORD.test(match) && ENDS_WORD.test(before)) || (/^\d/.test(match) && /\d[.,]$/.test(before));
    const endsInside =
      (ENDS_WORD.test(match) && STARTS_WORD.test(after)) || (/\d$/.test(match) && /^[.,]\d/.test(after));
    if (!startsInside && !endsInside) return [index, index + match.length];
  }
  return undefined;
}

/** Whether a summary says only what its sources say: each of its numbers, addresses and names, and most of its other words. */
export function isGrounded(summary: string, sources: string): boolean {
  const known = new Set(termsOf(sources));
  const terms = termsOf(summary);
  const exact = summary.match(/\S+(?::\/\/|[@＠])\S*\w|\d+(?:[.,:]\d+)*/g) ?? [];
  const names = termsOf(summary.match(/(?<= )\p{Lu}\p{L}+/gu)?.join(" ") ?? "");
  return (
    summary.length <= LONGEST_SUMMARY &&
    exact.every((word) => sources.includes(word)) &&
    names.every((name) => known.has(name)) &&
    3 * terms.filter((term) => known.has(term)).length >= 2 * terms.length
  );
}

/** The findings that a claim gives about one message, for each agent that has the line. None when it does not hold. */
function findingsIn({ message, lines }: Case, claim: Claim): { agent: string; finding: Finding }[] {
  const { item, text, parentText } = message;
  const quoted = spanOf(claim.quote, text);
  if (!quoted) return [];
  const places = lines.flatMap(({ agent, line }) => {
    const span = spanOf(claim.old, line.text);
    return span ? [{ agent, line, old: line.text.slice(...span), sentence: sentenceAround(line.text, span) }] : [];
  });
  const isTelling = claim.old.trim().split(/\s+/).length >= TELLING_WORDS;
  const ts = tsOf(item.id);
  return places
    .filter(({ sentence }) => isTelling || sentence === places[0]?.sentence)
    .map(({ agent, line, old, sentence }) => {
      const sources = [item.title, text, parentText, line.note.title, line.heading, line.text].join("\n");
      const summary = isGrounded(claim.summary, sources) ? oneLine(claim.summary) : "";
      const threadTs = tsOf(item.parent?.id ?? item.id);
      const finding = {
        id: pairId(sentence, ts),
        note: line.note.id,
        sentence,
        old,
        ts,
        threadTs,
        quote: text.slice(...quoted),
        summary,
      };
      return { agent, finding };
    });
}

/** The findings among a model's claims, and how many claims did not hold. */
export function checkClaims(
  claims: Claim[],
  cases: Case[],
): { findings: { agent: string; finding: Finding }[]; dropped: number } {
  const checked = claims.map((claim) => {
    // Words cannot outdate themselves.
    if (oneLine(claim.quote) === oneLine(claim.old)) return [];
    return cases.map((one) => findingsIn(one, claim)).find((findings) => findings.length > 0) ?? [];
  });
  return { findings: checked.flat(), dropped: checked.filter((findings) => findings.length === 0).length };
}
