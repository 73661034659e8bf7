/** Merges the subjects of claims, by name and by alias. */

import { groupBy } from "../../../base/maps.ts";
import { remember } from "../../../base/memo.ts";
import { compareText } from "../../../base/text/strings.ts";
import type { Cited } from "../claims.ts";
import { nameKey } from "../wording.ts";

/** A page that exists. */
export interface NamedPage {
  path: string;
  name: string;
  /** Only those that a person gave count. Ours come anew from the claims. */
  aliases: string[];
}

export interface Subject {
  name: string;
  aliases: string[];
  claims: Cited[];
  /** Its page, if it has one. */
  path?: string;
}

/** Gives each name's key the key that stands for its group. */
function groupsOf(named: { name: string; aliases: string[] }[]): (key: string) => string {
  const parents = new Map<string, string>();
  const groupOf = (key: string): string => (parents.has(key) ? groupOf(parents.get(key) as string) : key);
  const owners = new Map<string, Set<string>>();
  for (const { name, aliases } of named)
    for (const alias of aliases) remember(owners, nameKey(alias), () => new Set<string>()).add(nameKey(name));
  // An alias of two different subjects says nothing. Merging can make them one, so there is a second pass.
  for (const [alias, names] of [...owners, ...owners]) {
    const [owner, ...others] = new Set([...names].map(groupOf).filter((group) => group !== groupOf(alias)));
    if (owner !== undefined && others.length === 0 && !parents.has(alias)) parents.set(alias, owner);
  }
  return groupOf;
}

/** Each name once, the most frequent first. */
function byFrequency(names: string[]): string[] {
  const mostFrequent = (groups: Iterable<string[]>): string[][] =>
    [...groups].sort(
      (a, b) => b.length - a.length || (b[0]?.length ?? 0) - (a[0]?.length ?? 0) || compareText(a[0] ?? "", b[0] ?? ""),
    );
  return mostFrequent(groupBy(names, nameKey).values()).flatMap(
    (spellings) => mostFrequent(groupBy(spellings, String).values())[0]?.[0] ?? [],
  );
}

/** Those with the most claims come first. Of several pages for one subject, the first in `pages` is taken. */
export function mergeSubjects(claims: Cited[], pages: NamedPage[]): Subject[] {
  const named = claims.flatMap((claim) =>
    claim.subject ? [{ claim, name: claim.subject, aliases: claim.aliases ?? [] }] : [],
  );
  const groupOf = groupsOf([...pages, ...named]);
  const pagesByGroup = groupBy(pages, ({ name }) => groupOf(nameKey(name)));
  const subjects = [...groupBy(named, ({ name }) => groupOf(nameKey(name)))].map(([group, members]): Subject => {
    const page = pagesByGroup.get(group)?.[0];
    const given = byFrequency(members.map(({ name }) => name));
    const short = new Set(members.flatMap(({ aliases }) => aliases.map(nameKey)));
    const name = page?.name ?? given.find((one) => !short.has(nameKey(one))) ?? given[0] ?? "";
    const others = byFrequency([...given, ...members.flatMap(({ aliases }) => aliases)]);
    return {
      name,
      aliases: others
        .filter((alias) => nameKey(alias) !== nameKey(name) && groupOf(nameKey(alias)) === group)
        .sort(compareText),
      claims: members.map(({ claim }) => claim),
      path: page?.path,
    };
  });
  return subjects.sort((a, b) => b.claims.length - a.claims.length || compareText(a.name, b.name));
}
