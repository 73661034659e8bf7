import type { Collected, Correction, Item } from "../item.ts";
import { holdsMessages } from "../item.ts";
import { remember } from "../lazy.ts";
import { applyEdits, type Edit, editsFor } from "../text/prose.ts";
import { escapeRegExp, oneLine, shorten } from "../text/strings.ts";

const WORD_CHAR = /[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\d]/u;
/** Spacing, with the emphasis and quote marks that may come with it. */
const GAP = String.raw`[\s*_\x60>]{0,40}`;

function patternSource(wording: string): string {
  const words = wording
    .normalize("NFC")
    .split(/[\s*_`>]+/)
    .filter(Boolean);
  const spelled = words.map((word) =>
    word.replace(/./gu, (char) => {
      if ("'’".includes(char)) return "['’]";
      const forms = new Set([char, char.normalize("NFD")]);
      return forms.size > 1 ? `(?:${[...forms].join("|")})` : escapeRegExp(char);
    }),
  );
  return spelled.join(GAP) || "(?!)";
}

const patterns = new WeakMap<Correction, RegExp>();

/** The ends of the lines that hold the wording. "costs 40" is not found in "costs 400" or "costs 40.50". */
function lineEndsHolding(text: string, correction: Correction): number[] {
  const pattern = remember(patterns, correction, () => new RegExp(patternSource(correction.wording), "gi"));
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

/** What each item holds, for each set of corrections, so that agents who share both search once. */
const searches = new WeakMap<Item, { wordings: string; held: string[] }>();

/** Ties corrections to the items that they supersede, and drops the lapsed ones that nothing needs any more. */
export function applyCorrections(collected: Collected): Collected {
  const sources = collected.items.filter((item) => item.corrects);
  if (sources.length === 0) return collected;
  const anyWording = new RegExp(sources.map((item) => patternSource(item.corrects?.wording ?? "")).join("|"), "i");
  const needed = new Set<Item>();
  const warnings = [...collected.warnings];

  const heldBy = (item: Item): Item[] => {
    if (searches.get(item)?.wordings !== anyWording.source) {
      const text = item.brief ? `${item.text}\n\n${item.brief}` : item.text;
      const held = anyWording.test(text)
        ? sources.filter(({ corrects }) => corrects && lineEndsHolding(text, corrects).length > 0)
        : [];
      searches.set(item, { wordings: anyWording.source, held: held.map((source) => source.id) });
    }
    const held = searches.get(item)?.held ?? [];
    const isEarlier = (source: Item): boolean =>
      !holdsMessages(item.section) || (item.time ?? 0) <= (source.time ?? Number.POSITIVE_INFINITY);
    // A correction may quote the wording that it replaces, and so may another one that replaces the same.
    const quotes = (source: Item): boolean =>
      item.corrects?.wording.toLowerCase() === source.corrects?.wording.toLowerCase();
    return held.length === 0
      ? []
      : sources.filter((source) => held.includes(source.id) && isEarlier(source) && !quotes(source));
  };

  const annotate = (item: Item): Item => {
    const held = heldBy(item);
    if (held.length === 0) return item.embeds ? { ...item, embeds: item.embeds.map(annotate) } : item;
    const supersededBy = held.flatMap((source) => source.corrects ?? []);
    if (!item.corrects?.lapsed) for (const source of held) needed.add(source);
    for (const { id } of item.file && !item.excerptOf ? supersededBy : []) {
      warnings.push({
        source: "corrections",
        path: item.file,
        message: `still holds wording that feedback ${id} replaced. Update the file.`,
      });
    }
    return { ...item, supersededBy, embeds: item.embeds?.map(annotate) };
  };

  const annotated = collected.items.map((item) => ({ original: item, item: annotate(item) }));
  const kept = annotated.filter(({ original }) => !original.corrects?.lapsed || needed.has(original));
  return { ...collected, warnings, items: kept.map(({ item }) => item) };
}
