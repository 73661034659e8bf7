/** Makes a rewrite in a note's file, which can have links, comments and frontmatter that the payload did not show. */

import { Fault } from "../../../base/errors.ts";
import { spanOf } from "../../../base/text/quotation.ts";
import { type Span, spliced } from "../../../base/text/span.ts";
import { escapeRegExp, oneLine } from "../../../base/text/strings.ts";
import type { Rewrite } from "./rewrite.ts";

const FRONTMATTER = /^\uFEFF?---[ \t]*\r?\n[\s\S]*?\n---[ \t]*(?:\r?\n|$)/;
/** What YAML reads as text wherever it stands in a value, in quotation marks or not. */
const PLAIN = /^[\p{L}\p{N}$€£][^:#"'[\]{}\\,]*$/u;

const frontmatterOf = (text: string): string => FRONTMATTER.exec(text)?.[0] ?? "";

/** A property's lines in the file, from after its key. */
function valueSpanOf(key: string, text: string): Span | undefined {
  const pattern = new RegExp(String.raw`(?<=^["']?${escapeRegExp(key)}["']?[ \t]*:).*(?:\r?\n(?:[ \t]|- ).*)*`, "m");
  const match = pattern.exec(frontmatterOf(text));
  return match ? [match.index, match.index + match[0].length] : undefined;
}

/** The key of the file's property that a sentence of its note's first line shows, if it shows one. */
export function keyOf(sentence: string, text: string): string | undefined {
  const key = /^(.{1,80}?): /.exec(sentence)?.[1];
  return key !== undefined && valueSpanOf(key, text) ? key : undefined;
}

/** Without the words at both ends that stay as they are. Each side keeps one at least. */
function narrowed({ before, after }: Rewrite): Rewrite {
  const [old, fresh] = [before, after].map((text) => text.split(/(?<= )/)) as [string[], string[]];
  const canShrink = (): boolean => old.length > 1 && fresh.length > 1;
  while (canShrink() && old[0] === fresh[0]) for (const words of [old, fresh]) words.shift();
  while (canShrink() && old.at(-1) === fresh.at(-1)) for (const words of [old, fresh]) words.pop();
  return { before: old.join("").trim(), after: fresh.join("").trim() };
}

/** Where words stand within a span of a text, if they do so just once. */
function onlyPlaceOf(words: string, text: string, [from, to]: Span): Span | undefined {
  const span = spanOf(words, text.slice(from, to));
  return span && !spanOf(words, text.slice(from + span[1], to)) ? [from + span[0], from + span[1]] : undefined;
}

function withProperty(text: string, key: string, rewrite: Rewrite): string {
  const value = valueSpanOf(key, text) as Span;
  const [before = "", after = ""] = [rewrite.before, rewrite.after].map((words) => words.slice(key.length + 2));
  const least = narrowed({ before, after });
  const place = onlyPlaceOf(least.before, text, value);
  if (place && PLAIN.test(least.after) && text.slice(...place) === least.before)
    return spliced(text, place, least.after);
  if (/^\s*(?:\n|\[(?!\[))/.test(text.slice(...value))) throw new Fault(`its \`${key}\` is a list.`);
  const comment = /^\s*(?:"[^"]*"|'[^']*'|[^"'#\n]*?)([ \t]+#.*)$/.exec(text.slice(...value))?.[1] ?? "";
  return spliced(text, value, ` ${JSON.stringify(after)}${comment}`);
}

/** The file's new text. `line` is the whole line as the payload shows it. Throws unless it is plain which words are meant. */
export function edited(text: string, line: string, rewrite: Rewrite, key: string | undefined): string {
  if (rewrite.after.includes("[REDACTED")) throw new Fault("the new wording holds a secret that was redacted.");
  if (key !== undefined) return withProperty(text, key, rewrite);
  const body: Span = [frontmatterOf(text).length, text.length];
  const inLine = onlyPlaceOf(line, text, body) ?? body;
  const sentence = onlyPlaceOf(rewrite.before, text, inLine);
  if (sentence && text.slice(...sentence) === rewrite.before) return spliced(text, sentence, rewrite.after);
  const least = narrowed(rewrite);
  const words = onlyPlaceOf(least.before, text, sentence ?? inLine);
  if (words && oneLine(text.slice(...words)) === least.before) return spliced(text, words, least.after);
  throw new Fault("the old words stand there more than once, or in another form.");
}
