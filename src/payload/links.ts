import type { Item } from "../base/item.ts";
import { titleOf } from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { lazy } from "../base/memo.ts";
import { linkKey } from "../base/text/link-keys.ts";
import { fold, folderPart, lastPart } from "../base/text/strings.ts";

/** A bare name that more notes share, such as README, points to none of them. */
const MOST_NAMESAKES = 3;

/** Gives the place in the list of the note that a `linkKey` names. `from` is the place of the note that holds the link. */
export type FindLinked = (key: string, from?: number) => number | undefined;

function placesByAlias(notes: Item[]): Map<string, number> {
  const places = new Map<string, number>();
  notes.forEach(({ names }, place) => {
    for (let at = 0; names && at < names.length; at++) places.set(fold(names[at] as string), place);
  });
  return places;
}

/** Unlike the resolver for embeds, this takes aliases and paths from outside the root too: any mention shows interest. */
export function linkFinder(notes: Item[]): FindLinked {
  const paths = notes.map((note) => linkKey(titleOf(note)));
  const byName = groupBy(paths.keys(), (index) => lastPart(paths[index] ?? ""));
  const byAlias = lazy(() => placesByAlias(notes));
  return (key, from) => {
    const named = byName.get(key.includes("/") ? lastPart(key) : key);
    if (!named) return byAlias().get(key);
    if (named.length === 1) return named[0];
    const beside = folderPart(paths[from ?? -1] ?? "") + key;
    const exact = named.find((index) => paths[index] === beside) ?? named.find((index) => paths[index] === key);
    if (exact !== undefined) return exact;
    const ending = named.filter((index) => `/${paths[index]}`.endsWith(`/${key}`) || key.endsWith(`/${paths[index]}`));
    return ending.length <= MOST_NAMESAKES ? ending[0] : undefined;
  };
}
