import path from "node:path";
import { type Collected, type Item, merge } from "../../base/item.ts";
import { fold } from "../../base/text/strings.ts";
import type { Clock } from "../../base/time/clock.ts";
import { DAY, iso, localDate, midnightOf } from "../../base/time/zone.ts";
import type { ReadFolder } from "./folder.ts";
import type { Placement } from "./items.ts";
import { itemsOf } from "./items.ts";
import type { Library } from "./library.ts";
import { dailyDate, datedName, readVaultSettings, skipRules, type VaultSettings } from "./vault.ts";
import type { Scope } from "./walk.ts";

/** The daily notes outside the workspace. */
export interface Journal extends Collected {
  /** The absolute paths of the notes that this section shows, and of those that are outside its window. */
  shown: Set<string>;
  outside: Set<string>;
}

/** The dates that Daily notes shows. */
export interface DayWindow {
  first: string;
  today: string;
}

export function dayWindow(days: number, { now, zone }: Clock, ignoreWindows = false): DayWindow {
  const today = localDate(now, zone);
  return { today, first: ignoreWindows ? "" : iso(Date.parse(today) - (days - 1) * DAY).slice(0, 10) };
}

export const isWithin = ({ first, today }: DayWindow, date: string): boolean => date >= first && date <= today;

export const asDailyNote = (date: string, zone: string): Placement => ({
  section: "Daily notes",
  time: midnightOf(date, zone),
});

/** In a whole vault, a dated name counts only in its daily-notes folder. In any other folder, it always does. */
function journalDate(file: string, settings: VaultSettings): string | undefined {
  const folder = settings.base === "" ? settings.daily?.folder : undefined;
  return (
    dailyDate(file, settings) ?? (!folder || fold(file).startsWith(`${fold(folder)}/`) ? datedName(file) : undefined)
  );
}

function journalScope(root: string, followSymlinks: boolean): Scope {
  const settings = readVaultSettings(root);
  return {
    root,
    followSymlinks,
    wantsFile: (file) => /\.md$/i.test(file) && (dailyDate(file, settings) ?? datedName(file)) !== undefined,
    wantsFolder: (folder) => !/(?:^|\/)\./.test(folder),
  };
}

interface JournalOptions {
  dirs: string[];
  followSymlinks: boolean;
  window: DayWindow;
  library: Library;
  readFolder: ReadFolder;
}

export function readJournal(
  { dirs, followSymlinks, window, library, readFolder }: JournalOptions,
  clock: Clock,
): Journal {
  const [shown, outside] = [new Set<string>(), new Set<string>()];
  const parts: Partial<Collected>[] = [];
  for (const root of dirs) {
    const scope = journalScope(root, followSymlinks);
    const { notes, settings, ...troubles } = readFolder(scope, { source: "daily", section: "Daily notes" });
    const skipReason = skipRules(settings);
    const place = (file: string): Placement | undefined => {
      // A conflict copy goes on to `itemsOf`, which reports it.
      const reason = skipReason(file);
      const date = reason === undefined || reason === "conflict-copy" ? journalDate(file, settings) : undefined;
      const absolute = `${root}/${file}`;
      if (!date || shown.has(absolute)) return undefined;
      if (!isWithin(window, date)) {
        outside.add(absolute);
        return undefined;
      }
      shown.add(absolute);
      return { ...asDailyNote(date, clock.zone), title: `${path.basename(root)}/${file}` };
    };
    parts.push(troubles, itemsOf(notes, { source: "daily", place, expand: library.expand }));
  }

  // A vault's own daily notes change every day, so the recent ones move out of the stable tier even without `dirs`.
  const items: Item[] = [];
  for (const { day, place, item } of library.pages) {
    if (!day || shown.has(place)) continue;
    if (day > window.today && clock.until === clock.now) outside.add(place);
    if (!isWithin(window, day)) continue;
    shown.add(place);
    items.push({ ...item, ...asDailyNote(day, clock.zone) });
  }
  return { ...merge([...parts, { items }]), shown, outside };
}
