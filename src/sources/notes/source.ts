import type { Collected, Skipped } from "../../base/item.ts";
import { oncePerOptions } from "../../base/memo.ts";
import type { Agent, Docs } from "../../config/schema.ts";
import type { Tools } from "../tools.ts";
import type { Access, AccessRules } from "./access.ts";
import type { Journal } from "./daily.ts";
import { dayWindow, readJournal } from "./daily.ts";
import type { Folders } from "./folder.ts";
import type { Library, LibraryPage } from "./library.ts";
import { readLibrary } from "./library.ts";

type AgentNotes = Pick<Agent, "workspace" | "docs" | "dailyNotes" | "followSymlinks">;

interface NotesOptions {
  folders: Folders;
  accessOf: AccessRules;
  ignoreWindows?: boolean;
}

/** Vaults, graphs and journals. */
export interface Notes {
  libraryOf(agent: Pick<Agent, "workspace" | "docs">): Library;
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

interface LibraryOptions {
  docs: Docs[];
  access: Access;
}

export function openNotes({ folders, accessOf, ignoreWindows }: NotesOptions, { clock }: Tools): Notes {
  const libraryOnce = oncePerOptions(({ docs, access }: LibraryOptions) => readLibrary(docs, access, folders));
  const libraryOptions = ({ workspace, docs }: Pick<Agent, "workspace" | "docs">): LibraryOptions => ({
    docs,
    access: accessOf(
      { workspace, docs },
      docs.map(({ root }) => root),
      docs.some((entry) => entry.followSymlinks),
    ),
  });
  const libraryOf: Notes["libraryOf"] = (agent) => libraryOnce(libraryOptions(agent));

  const readOnce = oncePerOptions(
    (options: Agent["dailyNotes"] & { vaults: LibraryOptions; followSymlinks: boolean; access: Access }) => {
      const library = libraryOnce(options.vaults);
      const window = dayWindow(options.days, clock, ignoreWindows);
      const daily = readJournal({ ...options, window, library, folders }, clock);
      return { daily, reference: referenceOf(library, daily) };
    },
  );
  function read(agent: AgentNotes): { daily: Collected; reference: Collected } {
    const { dailyNotes, followSymlinks } = agent;
    const access = accessOf(agent, dailyNotes.dirs, followSymlinks);
    return readOnce({ ...dailyNotes, vaults: libraryOptions(agent), followSymlinks, access });
  }
  return {
    libraryOf,
    collectReference: (agent) => read(agent).reference,
    collectDaily: (agent) => read(agent).daily,
  };
}
