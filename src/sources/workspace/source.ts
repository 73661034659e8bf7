import path from "node:path";
import type { Collected, Warning } from "../../base/collected.ts";
import { merge } from "../../base/collected.ts";
import type { Cache } from "../../base/files/cache.ts";
import { isInside, realPath } from "../../base/files/paths.ts";
import { listFolder } from "../../base/files/read.ts";
import { digest } from "../../base/hash.ts";
import type { Section } from "../../base/item.ts";
import { lazy, oncePerOptions } from "../../base/memo.ts";
import type { Agent } from "../../config/schema.ts";
import { statsFileOf } from "../../payload/stats.ts";
import type { Access, AccessRules } from "../notes/access.ts";
import { MEMORY, memoryExcluder, memorySection, PROPOSALS_FILE, refusalOf } from "../notes/access.ts";
import { dayPlacer } from "../notes/daily.ts";
import { dateInPath } from "../notes/dated.ts";
import type { Folder, Folders } from "../notes/folder.ts";
import { NO_HISTORY } from "../notes/git.ts";
import type { Placement } from "../notes/items.ts";
import { documentItem, itemsOf } from "../notes/items.ts";
import { journalFinder } from "../notes/journals.ts";
import type { CachedNote } from "../notes/note-cache.ts";
import { isDocument } from "../notes/scope.ts";
import { datedOf } from "../notes/series.ts";
import { setAsideFinder } from "../notes/set-aside.ts";
import { signalReader } from "../notes/signals.ts";
import type { Notes } from "../notes/source.ts";
import { pageName } from "../notes/vault.ts";
import type { Scope } from "../notes/walk.ts";
import type { Tools } from "../tools.ts";

type Workspace = Pick<Agent, "workspace" | "followSymlinks" | "docs" | "memory" | "output">;

interface WorkspaceOptions {
  folders: Folders;
  accessOf: AccessRules;
  libraryOf: Notes["libraryOf"];
  ignoreWindows?: boolean;
}

/** What agents keep under their own `memory/`, and in a MEMORY.md beside it. */
export interface Workspaces {
  read(agent: Workspace): Folder;
  /** Every note there, to be shown or listed. */
  collect(agent: Workspace & Pick<Agent, "dailyNotes">): Collected;
}

const AT_THE_ROOT = /^memory\.md$/i;
const NOTE = /\.(?:md|markdown|canvas)$/i;
/** Agents keep lists and lessons in such files too. A payload's stats are ours. */
const OWN_DATA = /(?<!\.stats)\.(?:json|ya?ml)$/i;

/** The section that a file gets for its name and place, by its path from the workspace. */
export function sectionOf(file: string): Section | undefined {
  if (AT_THE_ROOT.test(file)) return "Long-term memory";
  return file.startsWith(MEMORY) ? memorySection(file.slice(MEMORY.length)) : undefined;
}

/** The date of a workspace's daily note. */
export const memoryDate = (file: string): string | undefined =>
  sectionOf(file) === "Daily notes" ? dateInPath(file) : undefined;

function memoryScope({ workspace, followSymlinks, memory, output }: Workspace, access: Access): Scope {
  const top = path.join(realPath(workspace), "/");
  const isExcluded = memoryExcluder(memory.exclude);
  const payload = path.relative(workspace, output);
  const isInMemory = (file: string): boolean => file.startsWith(MEMORY) && !isExcluded(file);
  return {
    root: workspace,
    followSymlinks,
    excludes: isExcluded,
    wantsFile: (file) => file !== payload && (AT_THE_ROOT.test(file) || (isInMemory(file) && NOTE.test(file))),
    listsFile: (file) => isInMemory(file) && (isDocument(file) || OWN_DATA.test(file)),
    wantsFolder: (folder) => folder === "memory" || isInMemory(`${folder}/any/name`),
    // The workspace itself may lie in another agent's memory.
    refuses: (file) => (file === top ? undefined : refusalOf(file, access, true)),
  };
}

/** Writing the payload creates a missing workspace. Without this, a mistyped path would be reported only once. */
function emptinessWarnings(
  { workspace, output }: Pick<Agent, "workspace" | "output">,
  { stale, notes }: Folder,
  cache: Cache,
): Warning[] {
  const name = `sources/missing-${digest(workspace)}` as const;
  if (stale.some(({ since }) => since === null)) cache.write(name, true);
  if (stale.length > 0 || notes.length > 0 || !cache.read(name)) return [];
  const ours = ["memory", ".gitignore", path.basename(output), path.basename(statsFileOf(output))];
  const isEmpty = [workspace, path.join(workspace, "memory")]
    .flatMap(listFolder)
    .every((entry) => ours.includes(entry));
  return isEmpty
    ? [{ source: "memory", message: `${workspace} did not exist, and holds only its payload. Check \`workspace\`.` }]
    : [];
}

export function openWorkspaces(
  { folders, accessOf, libraryOf, ignoreWindows }: WorkspaceOptions,
  { clock, cache }: Tools,
): Workspaces {
  const readOnce = oncePerOptions((agent: Workspace) =>
    folders.read(memoryScope(agent, accessOf(agent, [agent.workspace], true)), {
      source: "memory",
      section: "Long-term memory",
    }),
  );
  const read = ({ workspace, followSymlinks, docs, memory, output }: Workspace): Folder =>
    readOnce({ workspace, followSymlinks, docs, memory, output });
  return {
    read,
    collect(agent) {
      const folder = read(agent);
      const { notes, warnings, stale, skipped } = folder;
      const { workspace: root, dailyNotes } = agent;
      const library = libraryOf(agent);
      const { embeds } = library;
      // A `docs` root can reach into the workspace, with pins and properties of its own. What it has is not read twice.
      const overlaps = agent.docs.some((docs) => isInside(docs.root, root) || isInside(root, docs.root));
      const inVault = new Set(
        (overlaps ? library.pages : [])
          .filter(({ place }) => place.startsWith(`${root}/`))
          .map(({ place }) => place.slice(root.length + 1)),
      );
      const placeDay = dayPlacer(dailyNotes.days, clock, ignoreWindows);
      const historyWarnings: Warning[] = [];
      const signalsOf = lazy(() => {
        const commits = folders.commitsUnder(root);
        if (!commits) historyWarnings.push({ source: "memory", path: root, message: NO_HISTORY });
        return signalReader(notes, commits ?? new Map(), clock.zone);
      });

      const setAside = setAsideFinder(root, notes);
      const inJournal = journalFinder(
        notes.map((note) => note.path).filter((file) => !sectionOf(file) && !inVault.has(file)),
      );
      const dayOf = (note: CachedNote): string | undefined =>
        setAside(note) ? undefined : (memoryDate(note.path) ?? inJournal(note.path));

      function placeUndated(note: CachedNote): Placement | undefined {
        const { path: file } = note;
        const [section, listedOnly] = [sectionOf(file), setAside(note)];
        if (dayOf(note) || (inVault.has(file) && (section === undefined || listedOnly))) return undefined;
        if (listedOnly) return { section: "Long-term memory", listedOnly, signals: signalsOf()(note) };
        if (section === "Working context") return { section };
        if (file === MEMORY + PROPOSALS_FILE)
          return { section: "Long-term memory", listedOnly: ignoreWindows ? undefined : "proposals" };
        const names = [pageName(file, "none"), ...(note.names ?? [])];
        return {
          section: "Long-term memory",
          names,
          dated: datedOf(root, file),
          signals: { ...signalsOf()(note), isCore: section !== undefined },
        };
      }

      function placeDated(note: CachedNote): Placement | undefined {
        const day = dayOf(note);
        if (!day) return undefined;
        const placement = { ...placeDay(day), dated: datedOf(root, note.path, day) };
        return placement.listedOnly && inVault.has(note.path) ? undefined : placement;
      }

      return merge([
        { warnings, stale, skipped },
        { warnings: emptinessWarnings(agent, folder, cache) },
        itemsOf(notes, { source: "memory", root, place: placeUndated, embeds }),
        itemsOf(notes, { source: "daily", root, place: placeDated, embeds }),
        { items: folder.documents.map((file) => documentItem(`memory:${file}`, file, "Long-term memory")) },
        { warnings: historyWarnings },
      ]);
    },
  };
}
