/** A value with the words around it. */

import { quickHash } from "../../base/hash.ts";
import { termsOf } from "../../base/text/words.ts";
import { CHANGE_WORD, SEARCHED_CHARS } from "./changes.ts";
import { MATCHING } from "./tuning.ts";
import type { Value } from "./values.ts";
import { speechOf, valuesIn } from "./values.ts";

/** A line of a note, or a message. */
export interface Statement {
  text: string;
  /** What it is about besides: its note's title and heading, or its thread's parent. */
  topic?: string;
}

/** The hash of a word's stem. */
export type Stem = number;

/** The words around a value. */
export interface Context {
  /** Each stem's weight, before rarity. */
  weights: Map<Stem, number>;
  /** The stems right before it and right after it. */
  subject: Stem[];
  unit: Stem[];
}

export interface Mention<Source> extends Context {
  source: Source;
  value: Value;
  /** The stems of the names and numbers that say which one is meant, as in "the Globex retainer". */
  labels: string[];
  /** Every value of the same text. */
  beside: Value[];
}

/** The words that a number counts, up to the first that only joins phrases. */
const UNIT = /^(?:[- ]{0,3}(?!(?:a|an|and|as|at|but|by|for|from|in|on|or|the|to|which|with)\b)\p{L}+){1,3}/u;

/** A capitalised word that does not start its sentence, a code such as Q1, or a number that names something. */
const LABEL = /(?<=\p{L} )\p{Lu}\p{L}+|\b\p{Lu}\d+|(?<=\p{L} #?)\d{3,}(?= (?:is|was|has|now)\b)/gu;

/** Each stem near any of a line's values, once. */
export const stemsAround = (contexts: Context[]): Stem[] => [
  ...new Set(contexts.flatMap(({ weights }) => [...weights.keys()])),
];

export type Stems = Map<string, string>;

export function mentionsOf<Source extends Statement>(source: Source, stems: Stems, only?: Value[]): Mention<Source>[] {
  const speech = speechOf(source.text.slice(0, SEARCHED_CHARS));
  const beside = valuesIn(speech);
  if (beside.length === 0) return [];
  // Other values are no context, but names are.
  let words = speech;
  for (const { start, end, kind } of beside)
    if (kind !== "name") words = words.slice(0, start) + " ".repeat(end - start) + words.slice(end);
  const stemsOf = (text: string): Stem[] =>
    termsOf(text.replace(CHANGE_WORD, ""), stems)
      .filter((stem) => stem.length > 1 || stem > "z")
      .map(quickHash);
  const topic = stemsOf(speechOf(source.topic ?? "")).slice(0, MATCHING.contextWords);

  return (only ?? beside).map((value) => {
    const reach = 12 * MATCHING.contextWords;
    const before = words.slice(Math.max(0, value.start - reach), value.start).split(/[.!?]\s|\n/);
    const behind = words.slice(value.end, value.end + reach).split(/[.!?]\s|\n/);
    const sides = [
      { weight: 1, sentences: before.reverse().map((sentence) => stemsOf(sentence).reverse()) },
      { weight: MATCHING.following, sentences: behind.map(stemsOf) },
    ];
    const weights = new Map(topic.map((stem) => [stem, MATCHING.topic]));
    for (const { weight, sentences } of sides) {
      for (const [distance, stem] of sentences.flat().slice(0, MATCHING.contextWords).entries()) {
        const isOwn = distance < (sentences[0]?.length ?? 0);
        const nearness = (weight * (isOwn ? 1 : MATCHING.otherSentence)) / (1 + distance / MATCHING.halfAt);
        weights.set(stem, Math.max(nearness, weights.get(stem) ?? 0));
      }
    }
    const subject = sides[0]?.sentences[0]?.slice(0, MATCHING.subjectWithin) ?? [];
    const [next = ""] = UNIT.exec(behind[0] ?? "") ?? [];
    const unit = stemsOf(next);
    const lead =
      speech
        .slice(Math.max(0, value.start - reach), value.start)
        .split(/[.!?,;:]\s|\n/)
        .at(-1) ?? "";
    const labels = termsOf(lead.match(LABEL)?.join(" ") ?? "", stems);
    return { source, value, weights, subject, unit, labels, beside };
  });
}
