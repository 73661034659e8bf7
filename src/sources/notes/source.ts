import type { Collected, Skipped } from "../../base/item.ts";
import { oncePerOptions } from "../../base/memo.ts";
import type { Agent, Docs } from "../../config/schema.ts";
import type { Tools } from "../tools.ts";
import type { Journal } from "./daily.ts";
import { dayWindow, readJournal } from "./daily.ts";
import type { ReadFolder } from "./folder.ts";
import type { Library, LibraryPage, Reserved } from "./library.ts";
import { readLibrary } from "./library.ts";

type AgentNotes = Pick<Agent, "docs" | "dailyNotes" | "followSymlinks">;

interface NotesOptions {
  readFolder: ReadFolder;
  reserved: Reserved;
  ignoreWindows?: boolean;
}

/** Vaults, graphs and journals. */
export interface Notes {
  libraryOf(docs: Docs[]): Library;
  collectReference(agent: AgentNotes): Collected;
  collectDaily(agent: AgentNotes): Collected;
}

/** The vault notes, less those that the journal shows or has let age out. */
function referenceOf({ pages, skipped, warnings, stale }: Library, { shown, outside }: Journal): Collected {
  if (shown.size + outside.size === 0) return { items: pages.map((page) => page.item), warnings, stale, skipped };
  const isAgedOut = (page: LibraryPage): boolean => outside.has(page.place) && !page.item.pinned;
  const agedOut = pages
    .filter(isAgedOut)
    .map(({ item }): Skipped => ({ id: item.id, section: "Reference", reason: "window" }));
  const items = pages.filter((page) => !shown.has(page.place) && !isAgedOut(page)).map((page) => page.item);
  return { items, warnings, stale, skipped: [...skipped, ...agedOut] };
}

export function openNotes({ readFolder, reserved, ignoreWindows }: NotesOptions, { clock }: Tools): Notes {
  const libraryOf = oncePerOptions((docs: Docs[]) => readLibrary(docs, readFolder, reserved));
  const readOnce = oncePerOptions(({ docs, dailyNotes, followSymlinks }: AgentNotes) => {
    const library = libraryOf(docs);
    const window = dayWindow(dailyNotes.days, clock, ignoreWindows);
    const daily = readJournal({ dirs: dailyNotes.dirs, followSymlinks, window, library, readFolder }, clock);
    return { daily, reference: referenceOf(library, daily) };
  });
  const read = ({ docs, dailyNotes, followSymlinks }: AgentNotes) => readOnce({ docs, dailyNotes, followSymlinks });
  return {
    libraryOf,
    collectReference: (agent) => read(agent).reference,
    collectDaily: (agent) => read(agent).daily,
  };
}
