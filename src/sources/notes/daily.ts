import type { Collected } from "../../base/collected.ts";
import { merge } from "../../base/collected.ts";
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
import type { CachedNote } from "./note-cache.ts";
import { rootName } from "./titles.ts";
import { readVaultSettings, skipRules, type VaultSettings } from "./vault.ts";
import type { Scope } from "./walk.ts";

/** The daily notes outside the workspace. */
export interface Journal extends Collected {
  /** The absolute paths of the vault notes that it has taken over, or hides. They are not in Reference. */
  taken: Set<string>;
}

/** Gives a daily note's placement: shown, or only listed. Undefined for a date after a pinned clock, which hides it. */
export type PlaceDay = (date: string) => Placement | undefined;

/** The window is today and the `days - 1` before it. */
export function dayPlacer(days: number, { now, until, zone }: Clock, ignoreWindows = false): PlaceDay {
  const today = localDate(now, zone);
  const first = iso(Date.parse(today) - (days - 1) * DAY).slice(0, 10);
  return (date) => {
    if (date > today && until === now) return undefined;
    const isShown = ignoreWindows || (date >= first && date <= today);
    return { section: "Daily notes", time: midnightOf(date, zone), listedOnly: isShown ? undefined : "window" };
  };
}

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
  placeDay: PlaceDay;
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

/** One folder of `dailyNotes.dirs`. It adds what it takes to `taken`. */
function readDir(root: string, options: JournalOptions, taken: Set<string>): Partial<Collected> {
  const { dirs, placeDay, library, folders } = options;
  const { notes, settings, skipped, warnings, stale } = folders.read(journalScope(root, options), {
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
  const pinned = new Set(library.pages.filter(({ item }) => item.pinned).map(({ place }) => place));

  function place({ path: file }: CachedNote): Placement | undefined {
    const date = dateOf(file);
    const absolute = `${root}/${file}`;
    const placement = date && placeDay(date);
    // An old daily note that is pinned stays in Reference.
    if (!date || taken.has(absolute) || (pinned.has(absolute) && (!placement || placement.listedOnly)))
      return undefined;
    taken.add(absolute);
    return placement ? { ...placement, title: `${name}/${file}` } : undefined;
  }

  const isExplained = stale.length + warnings.length > 0;
  const undated =
    isExplained || notes.some((note) => dateOf(note.path)) ? [] : [{ source: "daily", path: name, message: NO_DATES }];
  const faults = settings.faults.map((fault) => ({ source: "daily", ...fault }));
  return merge([
    { skipped, stale, warnings: [...warnings, ...faults, ...undated] },
    itemsOf(notes, { source: "daily", root, place, embeds: library.embeds }),
  ]);
}

export function readJournal(options: JournalOptions): Journal {
  const taken = new Set<string>();
  const parts = options.dirs.map((root) => readDir(root, options, taken));

  // A vault's own daily notes change every day, so the recent ones move out of the stable tier even without `dirs`.
  const own = merge([]);
  for (const { day, place, item } of options.library.pages) {
    if (!day || taken.has(place)) continue;
    const placement = options.placeDay(day);
    if (placement?.listedOnly || (!placement && item.pinned)) continue;
    taken.add(place);
    if (placement) own.items.push({ ...item, ...placement });
    else own.skipped.push({ id: item.id, section: "Reference", reason: "window" });
  }
  return { ...merge([...parts, own]), taken };
}
