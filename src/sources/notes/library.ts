import path from "node:path";
import { isInside, realPath } from "../../base/files/paths.ts";
import type { Collected, Item } from "../../base/item.ts";
import { remember } from "../../base/memo.ts";
import { unpack } from "../../base/text/packed.ts";
import { fold } from "../../base/text/strings.ts";
import { parseTime } from "../../base/time/parse.ts";
import { DAY } from "../../base/time/zone.ts";
import type { Docs } from "../../config/schema.ts";
import { type Expand, embedsWithin, type Page } from "./embeds.ts";
import { encodingWarnings, type ReadFolder } from "./folder.ts";
import { splitProperties } from "./frontmatter.ts";
import { matcherOf } from "./globs.ts";
import type { NoteFacts } from "./parse.ts";
import { scopeOf } from "./scope.ts";
import { dailyDate, pageName, skipRules } from "./vault.ts";

export interface LibraryPage extends Page {
  /** Its absolute path. */
  place: string;
  /** Its date, when the vault's settings make it a daily note. */
  day?: string;
}

/** The vault notes that an agent may see. */
export interface Library extends Omit<Collected, "items"> {
  pages: LibraryPage[];
  expand: Expand;
}

/** Folders that other sources read. Their files are not vault notes. */
export interface Reserved {
  memories: string[];
  inbox: string | undefined;
}

/** Gives the reason why a file below `root` belongs to another source, if it does. */
function reservedRule(root: string, reserved: Reserved): (file: string) => string | undefined {
  const below = (folder: string): string[] => {
    const relative = path.relative(realPath(root), realPath(folder));
    return relative !== "" && isInside(realPath(root), realPath(folder)) ? [`${relative.normalize("NFC")}/`] : [];
  };
  const memories = reserved.memories.flatMap(below);
  const inbox = reserved.inbox ? below(reserved.inbox).map(fold) : [];
  return (file) => {
    if (
      memories.some((folder) => file.startsWith(folder)) &&
      /\/(?:MEMORY\.md|working-context\b.*|\d{4}-\d\d-\d\d[^/]*|proposed-config-changes\.md)$/i.test(file)
    )
      return "workspace";
    return inbox.some((folder) => fold(file).startsWith(folder)) ? "inbox" : undefined;
  };
}

function keptProperties({ front }: NoteFacts, keys: string[]): string | undefined {
  const kept = keys.length > 0 && front ? splitProperties(front)?.filter(({ key }) => keys.includes(key)) : undefined;
  return kept?.map(({ raw }) => raw).join("\n");
}

export function readLibrary(roots: Docs[], readFolder: ReadFolder, reserved: Reserved): Library {
  const library: Omit<Library, "expand"> = { pages: [], warnings: [], stale: [], skipped: [] };
  const times = new Map<string, number | null>();
  const timeOf = (date = ""): number | null => remember(times, date, () => parseTime(date, "UTC") ?? null);
  for (const docs of roots) {
    const { notes, settings, ...folder } = readFolder(scopeOf(docs), { source: "docs", section: "Reference" });
    const [vaultRule, ownRule, isPinned] = [
      skipRules(settings),
      reservedRule(docs.root, reserved),
      matcherOf(docs.pin),
    ];
    // Roots may overlap, or hold the same paths.
    const [places, titles] = [
      new Set(library.pages.map(({ place }) => place)),
      new Set(library.pages.map((page) => page.path)),
    ];
    const keys = docs.properties.map((key) => key.toLowerCase());
    const warn = (message: string): void =>
      void library.warnings.push({ source: "docs", path: path.basename(docs.root), message });
    library.stale.push(...folder.stale);
    library.skipped = library.skipped.concat(folder.skipped);
    library.warnings = library.warnings.concat(
      folder.warnings,
      settings.faults.map((fault) => ({ source: "docs", ...fault })),
    );
    if (folder.stale.length === 0) {
      if (notes.length === 0) warn("this root has no note that `include` matches. Check both.");
      for (const pin of docs.pin) {
        const matches = matcherOf([pin]);
        if (!notes.some((entry) => matches(entry.path)))
          warn(`pin[${docs.pin.indexOf(pin)}] matches no note that may be shown. Check it.`);
      }
    }

    for (const entry of notes) {
      const { path: file, note } = entry;
      const place = `${docs.root}/${file}`;
      if (places.size > 0 && places.has(place)) continue;
      const title = titles.has(file) ? `${path.basename(docs.root)}/${file}` : file;
      const pinned = isPinned(file);
      const reason = note.payload
        ? "payload"
        : (ownRule(file) ??
          (pinned && docs.pin.includes(file) ? undefined : vaultRule(file)) ??
          (entry.text.length > 0 ? undefined : "empty"));
      if (reason) {
        library.skipped.push({ id: `docs:${title}`, section: "Reference", reason });
        continue;
      }
      const names = [pageName(file, settings.app), ...(note.names ?? [])];
      const day = dailyDate(file, settings);
      const kept = keptProperties(note, keys);
      const item: Item = {
        id: `docs:${title}`,
        section: "Reference",
        trust: "own",
        group: file.slice(0, Math.max(0, file.indexOf("/"))),
        title,
        file: title,
        names,
        text: kept ? `${kept}\n\n${unpack(entry.text)}` : entry.text,
        brief: note.summary,
        pinned,
        priority: note.priority,
        // By the day, so that a sync or a checkout that touches files does not reshuffle them.
        time: timeOf(day ?? note.date) ?? Math.floor(entry.modified / DAY) * DAY,
      };
      library.pages.push({
        path: file,
        place,
        day,
        note,
        text: entry.text,
        item,
        linkNames: settings.app === "logseq" ? names : undefined,
      });
      library.warnings.push(...encodingWarnings("docs", entry));
    }
  }
  const expand = embedsWithin(library.pages);
  const pages = library.pages.map((page) => {
    const item = expand(page, (warning) => library.warnings.push(warning));
    return item === page.item ? page : { ...page, item };
  });
  return { ...library, pages, expand };
}
