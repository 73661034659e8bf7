import type { Collected, Item } from "../../base/item.ts";
import { merge } from "../../base/item.ts";
import { isConflictCopy } from "./conflicts.ts";
import type { Expand } from "./embeds.ts";
import { encodingWarnings } from "./folder.ts";
import type { CachedNote } from "./note-cache.ts";

/** Where a note goes in the payload. Without a `title`, its path is the title. */
export type Placement = Pick<Item, "section" | "time" | "title">;

interface Options {
  /** Starts the items' ids. */
  source: string;
  /** Undefined leaves the file out. */
  place(file: string): Placement | undefined;
  expand: Expand;
}

/** Items for the notes of a workspace or a journal, with their embeds resolved in the agent's vaults. */
export function itemsOf(notes: CachedNote[], { source, place, expand }: Options): Collected {
  const result = merge([]);
  for (const { path, note, text } of notes) {
    const placement = place(path);
    if (!placement || text.length === 0) continue;
    const title = placement.title ?? path;
    const id = `${source}:${title}`;
    if (isConflictCopy(path)) {
      result.skipped.push({ id, section: placement.section, reason: "conflict-copy" });
      continue;
    }
    const item: Item = {
      ...placement,
      id,
      title,
      file: title,
      trust: "own",
      text,
      brief: note.summary,
      priority: Math.max(0, note.priority ?? 0),
    };
    result.items.push(expand({ path, note, text, item }, (warning) => result.warnings.push(warning)));
    result.warnings.push(...encodingWarnings(source, path, note));
  }
  return result;
}
