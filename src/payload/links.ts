import type { Note } from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { lazy, remember } from "../base/memo.ts";
import { linkKey } from "../base/text/link-keys.ts";
import { fold, folderPart, lastPart } from "../base/text/strings.ts";

/** A bare name that more notes share, such as README, points to none of them. */
const MOST_NAMESAKES = 3;

/** Gives the place in the list of the note that a `linkKey` names. `from` is the place of the note that holds the link. */
export type FindLinked = (key: string, from?: number) => number | undefined;

/** The names that do more than repeat a note's own. */
function placesByAlias(notes: Note[], own: string[]): Map<string, number> {
  const places = new Map<string, number>();
  notes.forEach(({ names }, place) => {
    for (let at = 0; names && at < names.length; at++) {
      const name = fold(names[at] as string);
      if (name !== own[place]) places.set(name, place);
    }
  });
  return places;
}

/** Unlike the resolver for embeds, this takes aliases and paths from outside the root too: any mention shows interest. */
export function linkFinder(notes: Note[]): FindLinked {
  const names = notes.map((note) => linkKey(lastPart(note.title)));
  const byName = groupBy(names.keys(), (place) => names[place]);
  const byAlias = lazy(() => placesByAlias(notes, names));
  const paths = new Map<number, string>();
  const pathOf = (place: number): string => remember(paths, place, () => linkKey((notes[place] as Note).title));

  function amongNamesakes(named: number[], key: string, from?: number): number | undefined {
    const beside = (from === undefined ? "" : folderPart(pathOf(from))) + key;
    const exact = named.find((place) => pathOf(place) === beside) ?? named.find((place) => pathOf(place) === key);
    if (exact !== undefined) return exact;
    const ending = named.filter(
      (place) => `/${pathOf(place)}`.endsWith(`/${key}`) || key.endsWith(`/${pathOf(place)}`),
    );
    return ending.length <= MOST_NAMESAKES ? ending[0] : undefined;
  }

  return (key, from) => {
    const named = byName.get(key.includes("/") ? lastPart(key).trimStart() : key);
    if (!named) return byAlias().get(key);
    return named.length === 1 ? named[0] : amongNamesakes(named, key, from);
  };
}
