import { type Collected, type Item, merge } from "../../base/item.ts";
import { fold } from "../../base/text/strings.ts";
import type { Clock } from "../../base/time/clock.ts";
import { DAY, iso, localDate, midnightOf } from "../../base/time/zone.ts";
import type { Access } from "./access.ts";
import { refusalOf } from "./access.ts";
import { dailyNoteDater, dailyNoteShape, datedName } from "./dated.ts";
import type { Folders } from "./folder.ts";
import type { Placement } from "./items.ts";
import { itemsOf } from "./items.ts";
import type { Library } from "./library.ts";
import { rootName } from "./titles.ts";
import { readVaultSettings, skipRules, type VaultSettings } from "./vault.ts";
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

const JOURNAL_FILE = /\.(?:md|org)$/i;
const NO_DATES =
  "no note here has a date for its name, so it gives no daily notes. Check dailyNotes.dirs, and the vault's daily-note folder and format.";

/** In a whole vault with a folder for daily notes, a dated name counts only there. Anywhere else, it always does. */
function journalDater(settings: VaultSettings, files: string[]): (file: string) => string | undefined {
  const byFormat = dailyNoteDater(settings, files);
  const folders = settings.base === "" ? settings.dailies.map(({ folder }) => fold(folder)) : [];
  const takesAnyDate = (file: string): boolean =>
    folders.length === 0 || folders.some((folder) => folder === "" || fold(file).startsWith(`${folder}/`));
  return (file) => byFormat(file) ?? (takesAnyDate(file) ? datedName(file) : undefined);
}

interface JournalOptions {
  dirs: string[];
  followSymlinks: boolean;
  access: Access;
  window: DayWindow;
  library: Library;
  folders: Folders;
}

function journalScope(root: string, { followSymlinks, access }: JournalOptions): Scope {
  const mayBeDaily = dailyNoteShape(readVaultSettings(root));
  return {
    root,
    followSymlinks,
    wantsFile: (file) => JOURNAL_FILE.test(file) && (datedName(file) !== undefined || mayBeDaily(file)),
    wantsFolder: (folder) => !/(?:^|\/)\./.test(folder),
    refuses: (file) => refusalOf(file, access),
  };
}

export function readJournal(options: JournalOptions, clock: Clock): Journal {
  const { dirs, window, library, folders } = options;
  const [shown, outside] = [new Set<string>(), new Set<string>()];
  const parts: Partial<Collected>[] = [];
  for (const root of dirs) {
    const { notes, settings, ...troubles } = folders.read(journalScope(root, options), {
      source: "daily",
      section: "Daily notes",
    });
    const name = rootName(root, dirs);
    const skipReason = skipRules(settings);
    const dateByName = journalDater(
      settings,
      notes.map((note) => note.path),
    );
    // A conflict copy goes on to `itemsOf`, which reports it.
    const dateOf = (file: string): string | undefined =>
      [undefined, "conflict-copy"].includes(skipReason(file)) ? dateByName(file) : undefined;
    const place = (file: string): Placement | undefined => {
      const date = dateOf(file);
      const absolute = `${root}/${file}`;
      if (!date || shown.has(absolute)) return undefined;
      if (!isWithin(window, date)) {
        outside.add(absolute);
        return undefined;
      }
      shown.add(absolute);
      return { ...asDailyNote(date, clock.zone), title: `${name}/${file}` };
    };
    const isExplained = troubles.stale.length + troubles.warnings.length > 0;
    const warnings = [
      ...settings.faults.map((fault) => ({ source: "daily", ...fault })),
      ...(isExplained || notes.some((note) => dateOf(note.path))
        ? []
        : [{ source: "daily", path: name, message: NO_DATES }]),
    ];
    parts.push(troubles, { warnings }, itemsOf(notes, { source: "daily", place, expand: library.expand }));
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
