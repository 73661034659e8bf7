import type { Collected, Item, Section } from "../../base/item.ts";
import { isStable, merge } from "../../base/item.ts";
import { withFields } from "../../base/objects.ts";
import { isConflictCopy } from "./conflicts.ts";
import type { Expand } from "./embeds.ts";
import { encodingWarnings } from "./folder.ts";
import type { CachedNote } from "./shard.ts";
import { shownOf } from "./shown.ts";

/** Where a note goes in the payload. Without a `title`, its path is the title. */
export type Placement = Pick<Item, "section" | "time" | "title" | "listedOnly" | "signals" | "names">;

interface Options {
  /** Starts the items' ids. */
  source: string;
  root: string;
  /** Undefined leaves the file out. */
  place(note: CachedNote): Placement | undefined;
  expand: Expand;
}

export const documentItem = (id: string, title: string, section: Section): Item => ({
  id,
  title,
  section,
  trust: "own",
  text: "",
  listedOnly: "document",
});

/** Items for the notes of a workspace or a journal, with their embeds resolved in the agent's vaults. */
export function itemsOf(notes: CachedNote[], { source, root, place, expand }: Options): Collected {
  const result = merge([]);
  for (const entry of notes) {
    const { path, note, text } = entry;
    const placement = place(entry);
    if (!placement) continue;
    const { section, title = path, listedOnly } = placement;
    const id = `${source}:${title}`;
    if (isConflictCopy(path) || text.length === 0) {
      const reason = note.payload ? "payload" : text.length === 0 ? "empty" : "conflict-copy";
      result.skipped.push({ id, section, reason });
      continue;
    }
    const item: Item = withFields(placement, {
      id,
      title,
      file: title,
      place: `${root}/${path}`,
      trust: "own",
      ...shownOf(entry, isStable(section) ? "stated" : "diary"),
      tasks: listedOnly === "proposals" ? undefined : note.tasks,
      // In the changing tier, a priority below 0 would mean bulk mail.
      priority: isStable(section) ? note.priority : Math.max(0, note.priority ?? 0),
    });
    result.items.push(listedOnly ? item : expand({ path, note, item }, (warning) => result.warnings.push(warning)));
    result.warnings.push(...encodingWarnings(source, path, note));
  }
  return result;
}
