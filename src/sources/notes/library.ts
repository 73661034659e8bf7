import path from "node:path";
import type { Agent, Config, Docs } from "../../config/schema.ts";
import type { Collected, Item } from "../../item.ts";
import { remember } from "../../maps.ts";
import { splitProperties } from "../../notes/frontmatter.ts";
import { matcherOf, mayReach } from "../../notes/globs.ts";
import type { Note } from "../../notes/parse.ts";
import { dailyDate, pageName, skipRules } from "../../notes/vault.ts";
import type { Scope } from "../../notes/walk.ts";
import type { Run } from "../../run.ts";
import { isInside, realPath } from "../../store/files.ts";
import { withPackedText } from "../../text/packed.ts";
import { fold } from "../../text/strings.ts";
import { parseTime } from "../../time/parse.ts";
import { DAY } from "../../time/zone.ts";
import { type Expand, embedsWithin, type Page } from "./embeds.ts";
import { encodingWarnings, readFolder } from "./folder.ts";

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

const TEXT_FILE = /\.(?:md|markdown|mdx|txt|org)$/i;

export function scopeOf({ root, include, exclude, followSymlinks }: Docs): Scope {
  const wanted = include.filter((pattern) => !pattern.startsWith("!"));
  const negated = include.filter((pattern) => pattern.startsWith("!")).map((pattern) => pattern.slice(1));
  const [included, excluded, reaches] = [matcherOf(wanted), matcherOf([...exclude, ...negated]), mayReach(wanted)];
  // "Sales/**" means the notes there, not the pictures; any other kind of file must be asked for by its extension.
  const isAskedFor = (file: string): boolean =>
    wanted.some((pattern) => path.extname(file) !== "" && fold(pattern).includes(fold(path.extname(file))));
  return {
    root,
    followSymlinks,
    excludes: excluded,
    wantsFile: (file) => included(file) && (TEXT_FILE.test(file) || isAskedFor(file)) && !excluded(file),
    wantsFolder: (folder) => reaches(folder) && !excluded(`${folder}/any/name`),
  };
}

/** The folders below a root that we read in other ways, or write. Their files are not vault notes. */
function ownFolders(root: string, config: Config): (file: string) => string | undefined {
  const below = (folder: string): string[] => {
    const relative = path.relative(realPath(root), realPath(folder));
    return relative !== "" && isInside(realPath(root), realPath(folder)) ? [`${relative.normalize("NFC")}/`] : [];
  };
  const memories = config.agents.flatMap(({ workspace }) => below(path.join(workspace, "memory")));
  const inbox = config.agents.some((agent) => agent.inbox) ? below(config.inbox.dir).map(fold) : [];
  return (file) => {
    if (
      memories.some((folder) => file.startsWith(folder)) &&
      /\/(?:MEMORY\.md|working-context\b.*|\d{4}-\d\d-\d\d[^/]*|proposed-config-changes\.md)$/i.test(file)
    )
      return "workspace";
    return inbox.some((folder) => fold(file).startsWith(folder)) ? "inbox" : undefined;
  };
}

function keptProperties({ front }: Note, keys: string[]): string | undefined {
  const kept = keys.length > 0 && front ? splitProperties(front)?.filter(({ key }) => keys.includes(key)) : undefined;
  return kept?.map(({ raw }) => raw).join("\n");
}

function readLibrary(roots: Docs[], run: Run): Library {
  const library: Omit<Library, "expand"> = { pages: [], warnings: [], stale: [], skipped: [] };
  const times = new Map<string, number | null>();
  const timeOf = (date = ""): number | null => remember(times, date, () => parseTime(date, "UTC") ?? null);
  for (const docs of roots) {
    const { notes, settings, ...folder } = readFolder(scopeOf(docs), { source: "docs", section: "Reference" }, run);
    const [vaultRule, ownRule, isPinned] = [
      skipRules(settings),
      ownFolders(docs.root, run.config),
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
      const fields: Omit<Item, "text"> = {
        id: `docs:${title}`,
        section: "Reference",
        trust: "own",
        group: file.slice(0, Math.max(0, file.indexOf("/"))),
        title,
        file: title,
        names,
        brief: note.summary,
        pinned,
        priority: note.priority,
        // By the day, so that a sync or a checkout that touches files does not reshuffle them.
        time: timeOf(day ?? note.date) ?? Math.floor(entry.modified / DAY) * DAY,
      };
      const kept = keptProperties(note, keys);
      const item = kept ? { ...fields, text: `${kept}\n\n${note.text}` } : withPackedText(fields, entry.text);
      library.pages.push({
        path: file,
        place,
        day,
        note,
        item,
        linkNames: settings.app === "logseq" ? names : undefined,
      });
      library.warnings.push(...encodingWarnings("docs", entry));
    }
  }
  const expand = embedsWithin(library.pages);
  for (const page of library.pages) page.item = expand(page, (warning) => library.warnings.push(warning));
  return { ...library, expand };
}

export const libraryOf = ({ docs }: Agent, run: Run): Library =>
  run.once(`library:${JSON.stringify(docs)}`, () => readLibrary(docs, run));
