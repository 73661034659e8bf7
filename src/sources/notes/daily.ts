import path from "node:path";
import type { Agent } from "../../config/schema.ts";
import { type Collected, type Item, merge } from "../../item.ts";
import { dailyDate, datedName, readVaultSettings, skipRules, type VaultSettings } from "../../notes/vault.ts";
import type { Run } from "../../run.ts";
import type { Source } from "../../source.ts";
import { fold } from "../../text/strings.ts";
import { DAY, iso, localDate, midnightOf } from "../../time/zone.ts";
import { readFolder } from "./folder.ts";
import { libraryOf } from "./library.ts";
import { memoryOf, ownItems, type Wanted } from "./memory.ts";

interface Journal extends Partial<Collected> {
  /** The absolute paths of the notes that this section shows, and of those that are outside its window. */
  shown: Set<string>;
  outside: Set<string>;
}

function windowOf({ dailyNotes }: Agent, run: Run): { has(date: string): boolean; today: string } {
  const today = localDate(run.now, run.zone);
  const first = run.archive ? "" : iso(Date.parse(today) - (dailyNotes.days - 1) * DAY).slice(0, 10);
  return { today, has: (date) => date >= first && date <= today };
}

/** In a whole vault, a dated name counts only in its daily-notes folder. In any other folder, it always does. */
function journalDate(file: string, settings: VaultSettings): string | undefined {
  const folder = settings.base === "" ? settings.daily?.folder : undefined;
  return (
    dailyDate(file, settings) ?? (!folder || fold(file).startsWith(`${fold(folder)}/`) ? datedName(file) : undefined)
  );
}

function readJournal(agent: Agent, run: Run): Journal {
  const window = windowOf(agent, run);
  const [shown, outside] = [new Set<string>(), new Set<string>()];
  const dated = (date: string): Wanted => ({ section: "Daily notes", time: midnightOf(date, run.zone) });

  const parts = agent.dailyNotes.dirs.map((root): Partial<Collected> => {
    const own = readVaultSettings(root);
    const wantsFile = (file: string): boolean =>
      /\.md$/i.test(file) && (dailyDate(file, own) ?? datedName(file)) !== undefined;
    const scope = {
      root,
      followSymlinks: agent.followSymlinks,
      wantsFile,
      wantsFolder: (folder: string) => !/(?:^|\/)\./.test(folder),
    };
    const folder = readFolder(scope, { source: "daily", section: "Daily notes" }, run);
    const skips = skipRules(folder.settings);
    const pick = (file: string): Wanted | undefined => {
      const date =
        (skips(file) ?? "conflict-copy") === "conflict-copy" ? journalDate(file, folder.settings) : undefined;
      const place = `${root}/${file}`;
      if (!date || shown.has(place)) return undefined;
      (window.has(date) ? shown : outside).add(place);
      return window.has(date) ? { ...dated(date), title: `${path.basename(root)}/${file}` } : undefined;
    };
    return merge([
      { warnings: folder.warnings, stale: folder.stale, skipped: folder.skipped },
      ownItems(folder, { source: "daily", pick }, agent, run),
    ]);
  });

  // A vault's own daily notes change every day, so the recent ones move out of the stable tier even without `dirs`.
  const items: Item[] = [];
  for (const { day, place, item } of libraryOf(agent, run).pages) {
    if (!day || shown.has(place)) continue;
    if (day > window.today && run.until === run.now) outside.add(place);
    if (!window.has(day)) continue;
    shown.add(place);
    items.push({ ...item, ...dated(day) });
  }
  return { ...merge([...parts, { items }]), shown, outside };
}

/** The daily notes outside the workspace. */
export const journalOf = (agent: Agent, run: Run): Journal =>
  run.once(`journal:${JSON.stringify([agent.docs, agent.dailyNotes, agent.followSymlinks])}`, () =>
    readJournal(agent, run),
  );

/** The last few days of notes, from `memory/` and from vaults and journals. */
export function dailyNotesSource(agent: Agent, run: Run): Source<Partial<Collected>> {
  const window = windowOf(agent, run);
  const pick = (file: string): Wanted | undefined => {
    const date = /^memory\/[^/]+$/.test(file) ? datedName(file) : undefined;
    return date && window.has(date) ? { section: "Daily notes", time: midnightOf(date, run.zone) } : undefined;
  };
  return {
    name: "daily",
    collect: () =>
      merge([ownItems(memoryOf(agent, run), { source: "daily", pick }, agent, run), journalOf(agent, run)]),
  };
}
