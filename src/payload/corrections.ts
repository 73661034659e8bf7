import { digest } from "../base/hash.ts";
import type { Collected, Correction, Item } from "../base/item.ts";
import { holdsMessages } from "../base/item.ts";
import { unpack, utf8Of } from "../base/text/packed.ts";
import { applyEdits, type Edit, editsFor } from "../base/text/prose.ts";
import { phraseSieve } from "../base/text/sieve.ts";
import { escapeRegExp, oneLine, shorten } from "../base/text/strings.ts";

const WORD_CHAR = /[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\d]/u;
/** Spacing, with the marks of emphasis, quotes and links that may come with it. */
const GAP = String.raw`[\s*_\x60>=~[\]]{0,40}`;

function patternSource(wording: string): string {
  // A gap may lie wherever a word or a number ends, as in "15 %".
  const words =
    wording.normalize("NFC").match(/[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\p{M}]+|\d+(?:[.,]\d+)*|[^\s*_`>]/gu) ?? [];
  const spelled = words.map((word) =>
    word.replace(/./gu, (char) => {
      if ("'’".includes(char)) return "['’]";
      const forms = new Set([char, char.normalize("NFD")]);
      return forms.size > 1 ? `(?:${[...forms].join("|")})` : escapeRegExp(char);
    }),
  );
  return spelled.join(GAP) || "(?!)";
}

/** The ends of the lines that hold the wording. "costs 40" is not found in "costs 400" or "costs 40.50". */
function lineEndsHolding(text: string, correction: Correction): number[] {
  const pattern = new RegExp(patternSource(correction.wording), "gi");
  const joined = (at: number): boolean =>
    (WORD_CHAR.test(text.charAt(at - 1)) && WORD_CHAR.test(text.charAt(at))) ||
    /^\d[.,]\d/.test(text.slice(at - 1, at + 2)) ||
    /^\d[.,]\d/.test(text.slice(Math.max(0, at - 2), at + 1));
  const ends: number[] = [];
  for (const { start, end } of editsFor(text, pattern, () => "")) {
    if (joined(start) || joined(end)) continue;
    for (let from = Math.max(start, (ends.at(-1) ?? -1) + 1); from < end; ) {
      const lineEnd = text.indexOf("\n", from);
      ends.push(lineEnd < 0 ? text.length : lineEnd);
      from = (lineEnd < 0 ? text.length : lineEnd) + 1;
    }
  }
  // A line that cites the correction is quoting the old wording, not stating it.
  return ends.filter((end) => !text.slice(text.lastIndexOf("\n", end - 1) + 1, end).includes(`[${correction.id}]`));
}

/** Marks each line that still holds the old wording of a correction. */
export function markSuperseded(text: string, corrections: Correction[] = []): string {
  const edits = corrections.flatMap((correction) => {
    const mark = ` [SUPERSEDED by feedback ${correction.id}: ${shorten(oneLine(correction.summary), 160)}]`;
    return lineEndsHolding(text, correction).map((end): Edit => ({ start: end, end, text: mark }));
  });
  return applyEdits(text, edits);
}

/** Each item as it was last marked, so that agents who share items and corrections share the work. */
export type MarkCache = Map<Item, { among: string; item: Item }>;

/** Ties corrections to the items that they supersede, and drops the lapsed ones that nothing needs any more. */
export function applyCorrections(collected: Collected, marked: MarkCache = new Map()): Collected {
  const sources = collected.items.flatMap(({ corrects, time = Number.POSITIVE_INFINITY }) =>
    corrects ? [{ ...corrects, time }] : [],
  );
  if (sources.length === 0) return collected;
  const corrections = sources.map(({ id, wording, summary }): Correction => ({ id, wording, summary }));
  const among = digest(JSON.stringify(sources));
  const candidatesIn = phraseSieve(sources.map(({ wording }) => wording));

  function supersedersOf(item: Item): Correction[] {
    const texts = [utf8Of(item.text), ...(item.brief ? [Buffer.from(item.brief)] : [])];
    return candidatesIn(texts).flatMap((index) => {
      const [{ time, wording }, correction] = [sources[index], corrections[index]] as [
        (typeof sources)[number],
        Correction,
      ];
      const isLater = holdsMessages(item.section) && (item.time ?? 0) > time;
      // A correction quotes the wording that it replaces, and so may another one that replaces the same.
      if (isLater || item.corrects?.wording.toLowerCase() === wording.toLowerCase()) return [];
      return [unpack(item.text), item.brief ?? ""].some((text) => lineEndsHolding(text, correction).length > 0)
        ? [correction]
        : [];
    });
  }

  function mark(item: Item): Item {
    const last = marked.get(item);
    if (last?.among === among) return last.item;
    const [found, embeds] = [supersedersOf(item), item.embeds?.map(mark)];
    const isSame = found.length === 0 && !embeds?.some((excerpt) => excerpt.supersededBy);
    const result = isSame ? item : { ...item, embeds, supersededBy: found.length > 0 ? found : undefined };
    marked.set(item, { among, item: result });
    return result;
  }

  const items = collected.items.map(mark);
  const holders = items.filter((item) => item.supersededBy && !item.corrects?.lapsed);
  const needed = new Set(holders.flatMap(({ supersededBy = [] }) => supersededBy.map(({ id }) => id)));
  const warnings = holders.flatMap(({ file, supersededBy = [] }) =>
    (file ? supersededBy : []).map(({ id }) => ({
      source: "corrections",
      path: file,
      message: `still holds wording that feedback ${id} replaced. Update the file.`,
    })),
  );
  return {
    ...collected,
    items: items.filter(({ corrects }) => !corrects?.lapsed || needed.has(corrects.id)),
    warnings: [...collected.warnings, ...warnings],
  };
}
