import path from "node:path";
import { digest } from "../../base/hash.ts";
import type { Collected, Item, Warning } from "../../base/item.ts";
import { merge } from "../../base/item.ts";
import type { Docs } from "../../config/schema.ts";
import type { Access } from "./access.ts";
import { refusalOf } from "./access.ts";
import { dailyNoteDater } from "./dated.ts";
import { type Expand, embedsWithin, type Page } from "./embeds.ts";
import type { Folder, Folders } from "./folder.ts";
import { encodingWarnings } from "./folder.ts";
import type { Commits } from "./git.ts";
import { matcherOf } from "./globs.ts";
import { documentItem } from "./items.ts";
import { scopeOf } from "./scope.ts";
import type { CachedNote } from "./shard.ts";
import { shownOf } from "./shown.ts";
import { signalReader } from "./signals.ts";
import { freeTitle } from "./titles.ts";
import { pageName, skipRules } from "./vault.ts";

export interface LibraryPage extends Page {
  /** Its absolute path. */
  place: string;
  /** Its date, when the vault's settings make it a daily note. */
  day?: string;
}

/** The vault notes that an agent may see. */
export interface Library extends Omit<Collected, "items"> {
  pages: LibraryPage[];
  documents: Item[];
  expand: Expand;
  /** Of all that `pages` are made from. */
  basis: string;
}

/** What is likely to be a mistake in a `docs` entry. */
function configWarnings({ root, pin }: Docs, { notes, stale }: Folder): Warning[] {
  if (stale.length > 0) return [];
  const unmatched = pin.flatMap((pattern, index) => {
    const matches = matcherOf([pattern]);
    return notes.some((entry) => matches(entry.path))
      ? []
      : [`pin[${index}] matches no note that may be shown. Check it.`];
  });
  const messages = [
    ...(notes.length === 0 ? ["this root has no note that `include` matches. Check both."] : []),
    ...unmatched,
  ];
  return messages.map((message) => ({ source: "docs", path: path.basename(root), message }));
}

/** Makes the pages of one root's notes. */
function pageMaker(
  docs: Docs,
  { notes, settings }: Folder,
  commits: Commits,
  zone: string,
): (entry: CachedNote, title: string, pinned: boolean) => LibraryPage {
  const dayOf = dailyNoteDater(
    settings,
    notes.map((entry) => entry.path),
  );
  const signalsOf = signalReader(notes, commits, zone);
  return (entry, title, pinned) => {
    const { path: file, note } = entry;
    const place = `${docs.root}/${file}`;
    const names = [pageName(file, settings.app)].concat(note.names ?? []);
    const day = dayOf(file);
    const { text, brief, moreProperties } = shownOf(entry, docs.properties ?? (day ? "diary" : "stated"));
    const item: Item = {
      id: `docs:${title}`,
      section: "Reference",
      trust: "own",
      title,
      file: title,
      names,
      text,
      brief,
      moreProperties,
      pinned,
      priority: note.priority,
      place,
      tasks: note.tasks,
      signals: signalsOf(entry, day),
    };
    const linkNames = settings.app === "logseq" ? names : undefined;
    return { root: docs.root, path: file, place, day, note, item, linkNames };
  };
}

export function readLibrary(entries: Docs[], access: Access, folders: Folders, zone: string): Library {
  const roots = entries.map(({ root }) => root);
  const parts: Partial<Collected>[] = [];
  const pages: LibraryPage[] = [];
  const documents = new Map<string, Item>();
  const basis: unknown[] = [entries, zone];
  for (const docs of entries) {
    const scope = { ...scopeOf(docs), refuses: (file: string) => refusalOf(file, access) };
    const folder = folders.read(scope, { source: "docs", section: "Reference" });
    const { notes, settings, stale } = folder;
    const commits = folders.commitsUnder(docs.root);
    basis.push(folder.digest(), folder.documents, settings, [...commits]);
    const skipped = [...folder.skipped];
    const faults = settings.faults.map((fault) => ({ source: "docs", ...fault }));
    const warnings = [...folder.warnings, ...faults, ...configWarnings(docs, folder)];
    const [vaultRule, isPinned, pageOf] = [
      skipRules(settings),
      matcherOf(docs.pin),
      pageMaker(docs, folder, commits, zone),
    ];
    // Roots may overlap, or hold the same paths.
    const places = new Set(pages.map(({ place }) => place));
    const titles = new Set([...pages.map(({ item }) => item), ...documents.values()].map(({ title = "" }) => title));

    for (const entry of notes) {
      const { path: file, note, text } = entry;
      if (places.size > 0 && places.has(`${docs.root}/${file}`)) continue;
      const title = freeTitle(file, docs.root, roots, titles);
      const pinned = isPinned(file);
      const byVault = pinned && docs.pin.includes(file) ? undefined : vaultRule(file);
      const reason = note.payload ? "payload" : (byVault ?? (text.length > 0 ? undefined : "empty"));
      if (reason) {
        skipped.push({ id: `docs:${title}`, section: "Reference", reason });
        continue;
      }
      if (places.size > 0) titles.add(title);
      pages.push(pageOf(entry, title, pinned));
      warnings.push(...encodingWarnings("docs", title, note));
    }
    for (const file of folder.documents.filter(
      (document) => !vaultRule(document) && !documents.has(`${docs.root}/${document}`),
    )) {
      const title = freeTitle(file, docs.root, roots, titles);
      documents.set(`${docs.root}/${file}`, documentItem(`docs:${title}`, title, "Reference"));
    }
    parts.push({ skipped, warnings, stale });
  }

  const { skipped, warnings, stale } = merge(parts);
  const expand = embedsWithin(pages, folders.passages);
  const expanded = pages.map((page) => {
    const item = expand(page, (warning) => warnings.push(warning));
    return item === page.item ? page : { ...page, item };
  });
  return {
    pages: expanded,
    documents: [...documents.values()],
    expand,
    skipped,
    warnings,
    stale,
    basis: digest(JSON.stringify(basis)),
  };
}
