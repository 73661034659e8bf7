/** Works out which words of a line give way to which. A person sees the result first. */

import { Fault } from "../../../base/errors.ts";
import { spanOf } from "../../../base/text/quotation.ts";
import { enclosureOf, sentenceSpan } from "../../../base/text/sentences.ts";
import { overlaps, type Span } from "../../../base/text/span.ts";
import { escapeRegExp, oneLine } from "../../../base/text/strings.ts";
import { readingsOf, wordingOf } from "../../../base/text/wording.ts";
import { termsOf } from "../../../base/text/words.ts";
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

/** The value of a property, after a label or in a cell. A sentence can stand for it, unless it is typed or has an amount. */
function valueWith(value: string, key: string, summary: string): string | undefined {
  const [label = "", named = ""] = LABEL.exec(summary) ?? [];
  const isLabelled = label !== "" && wordingOf(named) === wordingOf(key);
  const statement = summary.slice(isLabelled ? label.length : 0).replace(CLOSING, "");
  const [[old, another], [fresh, more]] = [runsIn(value), runsIn(statement)];
  const isAboutIt = isLabelled || termsOf(key).every((term) => termsOf(statement).includes(term));
  const isOneValue = old && fresh && !another && !more && fresh.span[1] === statement.length;
  const isWholeValue = !isLabelled || (fresh?.span[0] === 0 && old?.span[1] === value.length);
  const swapped =
    isOneValue && isAboutIt && isWholeValue && isStated(statement, fresh) && withRun(value, old, statement, fresh);
  if (swapped) return swapped;
  if (isLabelled) return TYPED.test(value) && !TYPED.test(statement) ? undefined : statement;
  if (TYPED.test(value) || old) return undefined;
  const stated = new RegExp(String.raw`\b${escapeRegExp(key)} (?:is|are) (?:now )?(.+)`, "i").exec(statement);
  return (key && stated?.[1]) || statement;
}

const cellsOf = (row: string): string[] => row.split(/(?<!\\)\|/);

/** A cell that says the same keeps its links and its emphasis. */
function rowWith(row: string, old: Span, summary: string): string | undefined {
  const [cells, drafted] = [cellsOf(row), cellsOf(summary)];
  const fill = (cell: string, words: string): string => cell.replace(/\S(?:.*\S)?|$/, () => words.trim());
  if (drafted.length > 1) {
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

function wordsWith(before: string, old: Span, summary: string, outdated: Outdated): string | undefined {
  if (before.startsWith("|")) return outdated.isChat ? undefined : rowWith(before, old, summary);
  const [label, key = ""] = LABEL.exec(before) ?? [];
  const rest = before.slice(label?.length);
  const reachesEnd = !/[\p{L}\p{N}]/u.test(before.slice(old[1]));
  // After a label there can also be a sentence, of which the old words are a part.
  const isValue = label && reachesEnd && (old[0] < label.length || !/\s\S+\s/.test(rest));
  if (!isValue) return sentenceWith(before, old, summary, outdated);
  const value = outdated.isChat ? undefined : valueWith(rest.replace(CLOSING, ""), key, summary);
  return value && label + value.replace(CLOSING, "") + (CLOSING.exec(rest)?.[0] ?? "");
}

function rewriteOf(before: string, old: string, summary: string, outdated: Outdated): Rewrite {
  const [, marks = "", words = "", blockId = ""] = FRAME.exec(before) ?? [];
  const draft = FRAME.exec(summary)?.[2] ?? "";
  const after = wordsWith(words, spanOf(old, words) ?? [0, words.length], draft, outdated);
  if (!after) throw new Fault(`it is not plain how "${summary}" takes the place of "${old}".`);
  return { before, after: marks + after + blockId };
}

/** Several only when a model has quoted several of a note's properties. */
export function rewritesOf(outdated: Outdated): Rewrite[] {
  const { line, old, summary: draft } = outdated;
  if (draft === "") throw new Fault("there is no new wording for it that can stand alone.");
  const isProse = !line.includes(" · ") && !line.startsWith("|");
  if (isProse && /["“„«「]/.test(line[enclosureOf(line, old)?.[0] ?? -1] ?? ""))
    throw new Fault("the old words are quoted there.");
  const before = isProse
    ? line
        .slice(...sentenceSpan(line, old))
        .trim()
        .replace(MARKER, "")
    : sentenceAround(line, old);
  const summary = oneLine(draft).replace(MARKER, "");
  const [properties, drafted] = [before.split(" · "), summary.split(" · ")];
  const words = line.slice(...old).replace(MARKER, "");
  if (properties.length + drafted.length === 2) return [rewriteOf(before, words, summary, outdated)];
  const keyOf = (property: string): string | undefined => LABEL.exec(property)?.[1];
  return properties.flatMap((property) => {
    const own = drafted.find((one) => keyOf(one) !== undefined && keyOf(one) === keyOf(property));
    return own && own !== property ? [rewriteOf(property, property, own, outdated)] : [];
  });
}
