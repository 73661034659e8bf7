import path from "node:path";
import type { Cache } from "../../base/files/cache.ts";
import { listFolder } from "../../base/files/read.ts";
import { digest } from "../../base/hash.ts";
import type { Collected, Warning } from "../../base/item.ts";
import { merge } from "../../base/item.ts";
import { oncePerOptions } from "../../base/memo.ts";
import type { Agent, Docs } from "../../config/schema.ts";
import { statsFileOf } from "../../payload/stats.ts";
import { asDailyNote, dayWindow, isWithin } from "../notes/daily.ts";
import type { Folder, ReadFolder } from "../notes/folder.ts";
import type { Placement } from "../notes/items.ts";
import { itemsOf } from "../notes/items.ts";
import type { Library } from "../notes/library.ts";
import { datedName } from "../notes/vault.ts";
import type { Scope } from "../notes/walk.ts";
import type { Tools } from "../tools.ts";

const LONG_TERM = /^memory\/memory\.md$/i;
export const WORKING_CONTEXT = /^memory\/working-context(?:\/.+)?\.md$/i;

type Workspace = Pick<Agent, "workspace" | "followSymlinks">;

interface WorkspaceOptions {
  readFolder: ReadFolder;
  libraryOf(docs: Docs[]): Library;
  ignoreWindows?: boolean;
}

/** What agents keep under their own `memory/`. */
export interface Workspaces {
  read(agent: Workspace): Folder;
  /** Long-term memory, working context, and the last few daily notes. */
  collect(agent: Workspace & Pick<Agent, "output" | "docs" | "dailyNotes">): Collected;
}

/** The date of a workspace's daily note. */
export const memoryDate = (file: string): string | undefined =>
  /^memory\/[^/]+\.md$/i.test(file) ? datedName(file) : undefined;

const memoryScope = ({ workspace, followSymlinks }: Workspace): Scope => ({
  root: workspace,
  followSymlinks,
  wantsFile: (file) => LONG_TERM.test(file) || WORKING_CONTEXT.test(file) || memoryDate(file) !== undefined,
  wantsFolder: (folder) => /^memory(?:$|\/working-context(?:\/[^.]|$))/.test(folder),
});

function placeUndated(file: string): Placement | undefined {
  if (LONG_TERM.test(file)) return { section: "Long-term memory" };
  return WORKING_CONTEXT.test(file) ? { section: "Working context" } : undefined;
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
  { readFolder, libraryOf, ignoreWindows }: WorkspaceOptions,
  { clock, cache }: Tools,
): Workspaces {
  const readOnce = oncePerOptions((agent: Workspace) =>
    readFolder(memoryScope(agent), { source: "memory", section: "Working context" }),
  );
  const read = ({ workspace, followSymlinks }: Workspace): Folder => readOnce({ workspace, followSymlinks });
  return {
    read,
    collect(agent) {
      const folder = read(agent);
      const { notes, warnings, stale, skipped } = folder;
      const { expand } = libraryOf(agent.docs);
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
