/** Matches a company as a domain or a title has it, in one word, with the names of notes. */

import type { Note } from "../../base/item.ts";
import { remember } from "../../base/memo.ts";
import { fold, folderPart, lastPart } from "../../base/text/strings.ts";

/** A shorter name may be a part of a domain by chance. */
const SHORTEST_PART = 6;
const SPELLED: Record<string, string> = { "&": " and ", ä: "ae", ö: "oe", ü: "ue", ß: "ss" };

export const wordsOf = (text: string): string[] =>
  fold(text)
    .normalize("NFD")
    .replace(/\p{Diacritic}/gu, "")
    .match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];

/** The part before the ending, which may be in two parts, as `co.uk` is. */
export const companyIn = (domain: string): string =>
  wordsOf(/([^.]+)(?:\.\w{2,3}\.\w\w|\.[^.]+)$/.exec(domain)?.[1] ?? "").join("");

/** "The Harbor & Pine" is `harborpine` and `harborandpine` as a whole, and starts with `harbor`. */
function formsOf(name: string): { wholes: string[]; starts: string[] } {
  const plain = fold(name).replace(/^the /, "");
  const spellings = [...new Set([plain, plain.replace(/[&äöüß]/g, (sign) => SPELLED[sign] ?? sign)])].map(wordsOf);
  return {
    wholes: spellings.map((words) => words.join("")),
    starts: spellings.flatMap((words) => words.slice(1).map((_, last) => words.slice(0, last + 1).join(""))),
  };
}

/** `getbluebird` and `bluebirdgroup` both hold Bluebird. */
const partsOf = (company: string): string[] =>
  Array.from({ length: Math.max(0, company.length - SHORTEST_PART) }, (_, cut) => [
    company.slice(0, -cut - 1),
    company.slice(cut + 1),
  ]).flat();

export function isCompany(name: string, company: string): boolean {
  const { wholes, starts } = formsOf(name);
  return [...wholes, ...starts].includes(company) || partsOf(company).some((part) => wholes.includes(part));
}

/** The notes that are named after a company, or lie in a folder that is. The best come first, and dated ones last. */
export function companyFinder(notes: Note[]): (company: string, isDomain: boolean) => Note[] {
  const [whole, start, folder] = [new Map<string, Note[]>(), new Map<string, Note[]>(), new Map<string, Note[]>()];
  const enter = (table: Map<string, Note[]>, keys: string[], note: Note): void => {
    for (const key of new Set(keys)) remember(table, key, () => []).push(note);
  };
  for (const note of notes) {
    const forms = (note.names ?? []).map(formsOf);
    enter(
      whole,
      forms.flatMap(({ wholes }) => wholes),
      note,
    );
    enter(
      start,
      forms.flatMap(({ starts }) => starts),
      note,
    );
    enter(folder, formsOf(lastPart(folderPart(note.title).slice(0, -1))).wholes, note);
  }
  const byLength = (some: Note[] = []): Note[] =>
    some.toSorted((a, b) => lastPart(a.title).length - lastPart(b.title).length);
  return (company, isDomain) => {
    const found = [
      ...(whole.get(company) ?? []),
      ...(folder.get(company) ?? []),
      ...byLength(start.get(company)),
      ...(isDomain ? partsOf(company).flatMap((part) => whole.get(part) ?? []) : []),
    ];
    return [...new Set(found)].sort((a, b) => Number(Boolean(a.signals?.kind)) - Number(Boolean(b.signals?.kind)));
  };
}
