import path from "node:path";
import { OPEN, PERSONAL } from "../../base/audience.ts";
import type { Collected, Warning } from "../../base/collected.ts";
import { merge } from "../../base/collected.ts";
import { realPath } from "../../base/files/paths.ts";
import type { Note } from "../../base/item.ts";
import type { Docs } from "../../config/schema.ts";
import type { Access } from "./access.ts";
import { isPersonal, refusalOf } from "./access.ts";
import { dailyNoteDater } from "./dated.ts";
import { Embeds, type Page } from "./embeds.ts";
import type { Folder, Folders } from "./folder.ts";
import { lossWarnings } from "./folder.ts";
import type { Commits } from "./git.ts";
import { NO_HISTORY } from "./git.ts";
import { matcherOf } from "./globs.ts";
import { documentItem, tasksToTell } from "./items.ts";
import { journalFinder } from "./journals.ts";
import type { CachedNote } from "./note-cache.ts";
import { scopeOf } from "./scope.ts";
import { datedOf } from "./series.ts";
import { setAsideFinder } from "./set-aside.ts";
import { isEmpty, shownOf } from "./shown.ts";
import { signalReader } from "./signals.ts";
import { freeTitle } from "./titles.ts";
import { pageName, skipRules } from "./vault.ts";

export interface LibraryPage extends Page {
  /** Its absolute path. */
  place: string;
  /** Its date, when the vault's settings make it a daily note, or it lies in a journal. */
  day?: string;
}

/** The vault notes that an agent may see. */
export interface Library extends Omit<Collected, "items"> {
  pages: LibraryPage[];
  documents: Note[];
  embeds: Embeds;
}

/** What is likely to be a mistake in a `docs` entry. */
function configWarnings({ root, pin }: Docs, { notes, stale }: Folder): Warning[] {
  if (stale.length > 0) return [];
  const unmatched = pin.flatMap((pattern, index) => {
    const matches = matcherOf([pattern]);
    return notes.some((note) => matches(note.path))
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
  access: Access,
  zone: string,
): (note: CachedNote, title: string, pinned: boolean) => LibraryPage {
  const files = notes.map((note) => note.path);
  const [byFormat, inJournal] = [dailyNoteDater(settings, files), journalFinder(files)];
  const setAside = setAsideFinder(docs.root, notes);
  const signalsOf = signalReader(notes, commits, zone);
  const realRoot = realPath(docs.root);
  return (note, title, pinned) => {
    const { path: file } = note;
    const place = `${docs.root}/${file}`;
    const names = [pageName(file, settings.app)].concat(note.names ?? []);
    const listedOnly = pinned ? undefined : setAside(note);
    const bySettings = byFormat(file);
    const day = listedOnly ? undefined : (bySettings ?? inJournal(file));
    const { text, brief, moreProperties } = shownOf(note, docs.properties ?? (bySettings ? "diary" : "stated"));
    const real = docs.followSymlinks ? realPath(place) : `${realRoot}/${file}`;
    const item: Note = {
      kind: "note",
      id: `docs:${title}`,
      section: "Reference",
      trust: "own",
      audience: day || bySettings || isPersonal(real, access) ? PERSONAL : OPEN,
      title,
      names,
      text,
      brief,
      moreProperties,
      pinned,
      priority: note.priority,
      place,
      listedOnly,
      ...tasksToTell(note, listedOnly),
      dated: datedOf(docs.root, file, day, bySettings !== undefined),
      signals: signalsOf(note, day),
    };
    const linkNames = settings.app === "logseq" ? names : undefined;
    return { root: docs.root, path: file, place, day, note, item, linkNames };
  };
}

export function readLibrary(entries: Docs[], access: Access, folders: Folders, zone: string): Library {
  const roots = entries.map(({ root }) => root);
  const parts: Partial<Collected>[] = [];
  const pages: LibraryPage[] = [];
  const documents = new Map<string, Note>();
  for (const docs of entries) {
    const scope = { ...scopeOf(docs), refuses: (file: string) => refusalOf(file, access) };
    const folder = folders.read(scope, { source: "docs", section: "Reference" });
    const { notes, settings, stale } = folder;
    const commits = folders.commitsUnder(docs.root);
    const skipped = [...folder.skipped];
    const faults = settings.faults.map((fault) => ({ source: "docs", ...fault }));
    const warnings = [...folder.warnings, ...faults, ...configWarnings(docs, folder)];
    if (!commits) warnings.push({ source: "docs", path: docs.root, message: NO_HISTORY });
    const [vaultRule, isPinned, pageOf] = [
      skipRules(settings),
      matcherOf(docs.pin),
      pageMaker(docs, folder, commits ?? new Map(), access, zone),
    ];
    // Roots may overlap, or hold the same paths.
    const places = new Set(pages.map(({ place }) => place));
    const titles = new Set([...pages.map(({ item }) => item), ...documents.values()].map(({ title }) => title));

    for (const note of notes) {
      const { path: file } = note;
      if (places.size > 0 && places.has(`${docs.root}/${file}`)) continue;
      const title = freeTitle(file, docs.root, roots, titles);
      const pinned = isPinned(file);
      const byVault = pinned && docs.pin.includes(file) ? undefined : vaultRule(file);
      const reason = note.payload ? "payload" : (byVault ?? (isEmpty(note) ? "empty" : undefined));
      if (reason) {
        skipped.push({ id: `docs:${title}`, section: "Reference", reason });
        continue;
      }
      if (places.size > 0) titles.add(title);
      pages.push(pageOf(note, title, pinned));
      warnings.push(...lossWarnings("docs", title, note));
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
  const embeds = new Embeds(pages);
  const expanded = pages.map((page) => {
    const item = embeds.expand(page, (warning) => warnings.push(warning));
    return item === page.item ? page : { ...page, item };
  });
  return {
    pages: expanded,
    documents: [...documents.values()],
    embeds,
    skipped,
    warnings,
    stale,
  };
}
