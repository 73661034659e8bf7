/** A model lists claims, and code keeps those whose quotation is really there. */

import * as z from "zod";
import { exactWordsIn, spanOf } from "../../base/text/quotation.ts";
import { oneLine } from "../../base/text/strings.ts";
import { termsOf } from "../../base/text/words.ts";
import { visible } from "../../clean/visible.ts";
import type { ListSchema } from "../../model/client.ts";
import { withoutLinks } from "./wording.ts";

const LONGEST_CLAIM = 600;
const LONGEST_NAME = 100;
const MOST_ALIASES = 5;
/** A single word stands in a text by chance. In a script without spaces, each character and each pair is a term. */
const FEWEST_WORDS = 2;
const FEWEST_TERMS = 5;

const listed = z.object({
  subject: z.string(),
  aliases: z.preprocess((value) => (Array.isArray(value) ? value : []), z.array(z.string())),
  claim: z.string(),
  quote: z.string(),
});

export type Listed = z.output<typeof listed>;

export const CLAIMS: ListSchema<Listed> = { name: "claims", entry: listed };

export interface Claim {
  /** Undefined when the source does not name the subject that the model gave. */
  subject?: string;
  aliases?: string[];
  /** The model's words or, when those go beyond the source, the quotation. */
  claim: string;
  /** As the source has it. */
  quote: string;
}

/** A claim with the place that it rests on. */
export interface Cited extends Claim {
  source: string;
  page?: number;
}

const plainNumber = (word: string): string => word.replace(/(?<=\d),(?=\d{3}(?!\d))/g, "");

/** Whether each number and address of `words` stands in `exact`, and each name in `around`. */
export function isSupported(words: string, exact: string, around: Set<string>): boolean {
  const written = exactWordsIn(exact).map(plainNumber);
  // "10" is in "10:30", and "4" not in "4,500".
  const known = new Set([
    ...written,
    ...written.flatMap((word) => word.split(":")),
    ...(exact.match(/(?<=[\p{L}_-])\d+/gu) ?? []),
  ]);
  const names = words.match(/(?<=[\p{L}\p{N},;] \(?)\p{Lu}[\p{L}\p{M}]+/gu) ?? [];
  return (
    exactWordsIn(words).every((word) => known.has(plainNumber(word))) &&
    termsOf(names.join(" ")).every((term) => around.has(term))
  );
}

/** The quotation as `text` has it. A reader sees a link without its target, and may quote it so. */
export function quotationIn(quote: string, text: string): string | undefined {
  if (oneLine(quote).split(" ").length < FEWEST_WORDS && termsOf(quote).length < FEWEST_TERMS) return undefined;
  for (const view of [text, withoutLinks(text)]) {
    const span = spanOf(quote, view);
    if (span) return oneLine(view.slice(...span));
  }
  return undefined;
}

/** Gives the function that checks a claim about `text`. `context` holds other words that it may use, such as the title. */
export function checkerFor(text: string, context: string): (claim: Listed) => Claim | undefined {
  const terms = new Set(termsOf(`${context}\n${text}`));
  const isName = (name: string): boolean => /[\p{L}\p{N}]/u.test(name) && name.length <= LONGEST_NAME;
  const isMentioned = (name: string): boolean => {
    const own = termsOf(name);
    return (
      spanOf(name, text) !== undefined ||
      (own.length > 0 && 2 * own.filter((term) => terms.has(term)).length >= own.length)
    );
  };
  const tidy = (words: string): string => oneLine(withoutLinks(visible(words)));

  return (given) => {
    const quote = quotationIn(given.quote, text);
    if (quote === undefined) return undefined;
    const [subject, claim] = [tidy(given.subject), tidy(given.claim)];
    const aliases = given.aliases
      .map(tidy)
      .filter((alias) => isName(alias) && alias !== subject && spanOf(alias, text));
    const hasSubject = isName(subject) && (isMentioned(subject) || aliases.length > 0);
    const exact = spanOf(subject, text) ? `${quote}\n${subject}` : quote;
    const holds = claim !== "" && claim.length <= LONGEST_CLAIM && isSupported(claim, exact, terms);
    return {
      subject: hasSubject ? subject : undefined,
      aliases: hasSubject && aliases.length > 0 ? aliases.slice(0, MOST_ALIASES) : undefined,
      claim: holds ? claim : withoutLinks(quote),
      quote,
    };
  };
}
