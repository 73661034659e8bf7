import path from "node:path";
import type { Cache } from "../../base/files/cache.ts";
import { realPath } from "../../base/files/paths.ts";
import { listFolder } from "../../base/files/read.ts";
import { digest } from "../../base/hash.ts";
import type { Collected, Section, Warning } from "../../base/item.ts";
import { merge } from "../../base/item.ts";
import { oncePerOptions } from "../../base/memo.ts";
import type { Agent } from "../../config/schema.ts";
import { statsFileOf } from "../../payload/stats.ts";
import type { Access, AccessRules } from "../notes/access.ts";
import { memorySection, refusalOf } from "../notes/access.ts";
import { asDailyNote, dayWindow, isWithin } from "../notes/daily.ts";
import { datedName } from "../notes/dated.ts";
import type { Folder, Folders } from "../notes/folder.ts";
import type { Placement } from "../notes/items.ts";
import { itemsOf } from "../notes/items.ts";
import type { Notes } from "../notes/source.ts";
import type { Scope } from "../notes/walk.ts";
import type { Tools } from "../tools.ts";

type Workspace = Pick<Agent, "workspace" | "followSymlinks" | "docs">;

interface WorkspaceOptions {
  folders: Folders;
  accessOf: AccessRules;
  libraryOf: Notes["libraryOf"];
  ignoreWindows?: boolean;
}

/** What agents keep under their own `memory/`. */
export interface Workspaces {
  read(agent: Workspace): Folder;
  /** Long-term memory, working context, and the last few daily notes. */
  collect(agent: Workspace & Pick<Agent, "output" | "dailyNotes">): Collected;
}

/** The section of a file, by its path from the workspace. */
export const sectionOf = (file: string): Section | undefined =>
  file.startsWith("memory/") ? memorySection(file.slice("memory/".length)) : undefined;

/** The date of a workspace's daily note. */
export const memoryDate = (file: string): string | undefined =>
  sectionOf(file) === "Daily notes" ? datedName(file) : undefined;

function memoryScope({ workspace, followSymlinks }: Workspace, access: Access): Scope {
  const top = path.join(realPath(workspace), "/");
  return {
    root: workspace,
    followSymlinks,
    wantsFile: (file) => sectionOf(file) !== undefined,
    wantsFolder: (folder) => /^memory(?:$|\/working-context(?:\/[^.]|$))/.test(folder),
    // The workspace itself may lie in another agent's memory.
    refuses: (file) => (file === top ? undefined : refusalOf(file, access, true)),
  };
}

function placeUndated(file: string): Placement | undefined {
  const section = sectionOf(file);
  return section && section !== "Daily notes" ? { section } : undefined;
}

/** Writing the payload creates a missing workspace. Without this, a mistyped path would be reported only once. */
function emptinessWarnings(
  { workspace, output }: Pick<Agent, "workspace" | "output">,
  { stale, notes }: Folder,
  cache: Cache,
): Warning[] {
  const name = `missing/${digest(workspace)}`;
  if (stale.some(({ since }) => since === null)) cache.write(name, () => ({ data: true }));
  if (stale.length > 0 || notes.length > 0 || !cache.read(name)) return [];
  const ours = ["memory", path.basename(output), path.basename(statsFileOf(output))];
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
      section: "Working context",
    }),
  );
  const read = ({ workspace, followSymlinks, docs }: Workspace): Folder =>
    readOnce({ workspace, followSymlinks, docs });
  return {
    read,
    collect(agent) {
      const folder = read(agent);
      const { notes, warnings, stale, skipped } = folder;
      const { expand } = libraryOf(agent);
      const window = dayWindow(agent.dailyNotes.days, clock, ignoreWindows);
      const placeDated = (file: string): Placement | undefined => {
        const date = memoryDate(file);
        return date && isWithin(window, date) ? asDailyNote(date, clock.zone) : undefined;
      };
      return merge([
        { warnings, stale, skipped },
        { warnings: emptinessWarnings(agent, folder, cache) },
        itemsOf(notes, { source: "memory", place: placeUndated, expand }),
        itemsOf(notes, { source: "daily", place: placeDated, expand }),
      ]);
    },
  };
}
