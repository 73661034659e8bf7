/** Works out which words of a line give way to which. A person sees the result first. */

import { Fault } from "../../../base/errors.ts";
import { spanOf } from "../../../base/text/quotation.ts";
import { overlaps, type Span } from "../../../base/text/span.ts";
import { escapeRegExp, oneLine } from "../../../base/text/strings.ts";
import { readingsOf, wordingOf } from "../../../base/text/wording.ts";
import { sentenceAround } from "../../../payload/suggestions/suggestion.ts";
import type { Outdated } from "./outdated.ts";
import { CLOSING, sentenceWith } from "./sentence.ts";
import { isStated, runsIn, withRun } from "./values.ts";

/** A sentence, a property or a table's row, as it is and as it should be. */
export interface Rewrite {
  before: string;
  after: string;
}

/** As in "owner: ", "**Owner:** " and Logseq's "owner:: ". */
const LABEL = /^[*_]*([^:|.]{1,40}?)[*_]*::?[*_]* /;
/** A heading's marks and a block's id are no part of what a line says. */
const FRAME = /^(#{1,6} )?(.*?)( \^[\w-]+)?$/s;
const MARKER = /^(?:>\s*)*(?:(?:[-+*]|\d+[.)]) +(?:\[.\] )?)?/;
/** A value that a program may read. */
const TYPED = /^(?:true|false|[\d\s.,:+TZ-]+)$/i;

/** The value of a property, after a label or in a cell. A sentence can stand for it, unless it is typed. */
function valueWith(value: string, key: string, summary: string): string | undefined {
  const labelled = LABEL.exec(summary);
  if (labelled && wordingOf(labelled[1] ?? "") === wordingOf(key)) return summary.slice(labelled[0].length);
  const statement = summary.replace(CLOSING, "");
  const [[old, another], [fresh, more]] = [runsIn(value), runsIn(statement)];
  const isPlain = old && fresh && !another && !more && fresh.span[1] === statement.length && isStated(statement, fresh);
  const swapped = isPlain && withRun(value, old, statement, fresh);
  if (swapped) return swapped;
  if (TYPED.test(value)) return undefined;
  const named = new RegExp(String.raw`\b${escapeRegExp(key)} (?:is|are) (?:now )?(.+)`, "i").exec(statement);
  return (key && named?.[1]) || statement;
}

const cellsOf = (row: string): string[] => row.split(/(?<!\\)\|/);

/** A cell that says the same keeps its links and its emphasis. */
function rowWith(row: string, old: Span, summary: string): string | undefined {
  const [cells, drafted] = [cellsOf(row), cellsOf(summary)];
  const fill = (cell: string, words: string): string => cell.replace(/\S(?:.*\S)?|$/, () => words.trim());
  if (summary.startsWith("|")) {
    const says = (cell: string, words: string): boolean =>
      readingsOf(cell.replaceAll("\\|", "|")).some(({ wording }) => wording === wordingOf(words));
    const merged = cells.map((cell, place) =>
      says(cell, drafted[place] ?? "") ? cell : fill(cell, drafted[place] ?? ""),
    );
    return drafted.length === cells.length ? merged.join("|") : undefined;
  }
  const quoted = cells.flatMap((cell, place) => {
    const start = cells.slice(0, place).join("|").length + 1;
    return cell.trim() && overlaps([start, start + cell.length], old) ? [{ cell, place }] : [];
  });
  // Of several cells, only one with a value of the new value's kind can be meant.
  const [fresh] = runsIn(summary);
  const kindOf = (text: string): string | undefined => runsIn(text)[0]?.values[0]?.kind;
  const [meant, other] =
    quoted.length === 1 ? quoted : quoted.filter(({ cell }) => fresh && kindOf(cell) === kindOf(summary));
  const value = meant && !other ? valueWith(meant.cell.trim(), "", summary) : undefined;
  return meant && value ? cells.with(meant.place, fill(meant.cell, value.replaceAll("|", "\\|"))).join("|") : undefined;
}

function wordsWith(before: string, old: Span, summary: string, title: string): string | undefined {
  if (before.startsWith("|")) return rowWith(before, old, summary);
  const [label, key = ""] = LABEL.exec(before) ?? [];
  const rest = before.slice(label?.length);
  const reachesEnd = !/[\p{L}\p{N}]/u.test(before.slice(old[1]));
  // After a label there can also be a sentence, of which the old words are a part.
  const isValue = label && reachesEnd && (old[0] < label.length || !/\s\S+\s/.test(rest));
  if (!isValue) return sentenceWith(before, old, summary, title);
  const value = valueWith(rest.replace(CLOSING, ""), key, summary);
  return value && label + value.replace(CLOSING, "") + (CLOSING.exec(rest)?.[0] ?? "");
}

function rewriteOf(before: string, old: string, summary: string, title: string): Rewrite {
  const [, marks = "", words = "", blockId = ""] = FRAME.exec(before) ?? [];
  const draft = FRAME.exec(summary)?.[2] ?? "";
  const after = wordsWith(words, spanOf(old, words) ?? [0, words.length], draft, title);
  if (!after) throw new Fault(`it is not plain how "${summary}" takes the place of "${old}".`);
  return { before, after: marks + after + blockId };
}

/** Several only when a model has quoted several of a note's properties. */
export function rewritesOf({ note, line, old, summary: draft }: Outdated): Rewrite[] {
  if (draft === "") throw new Fault("there is no new wording for it that can stand alone.");
  const [before, summary] = [sentenceAround(line, old), oneLine(draft).replace(MARKER, "")];
  const [properties, drafted] = [before.split(" · "), summary.split(" · ")];
  const words = line.slice(...old).replace(MARKER, "");
  if (properties.length + drafted.length === 2) return [rewriteOf(before, words, summary, note.title)];
  const keyOf = (property: string): string | undefined => LABEL.exec(property)?.[1];
  return properties.flatMap((property) => {
    const own = drafted.find((one) => keyOf(one) !== undefined && keyOf(one) === keyOf(property));
    return own && own !== property ? [rewriteOf(property, property, own, note.title)] : [];
  });
}
