import path from "node:path";
import type { Agent } from "../../config/schema.ts";
import { type Collected, type Item, merge, type Warning } from "../../item.ts";
import { datedName, isConflictCopy } from "../../notes/vault.ts";
import { statsFileOf } from "../../payload/stats.ts";
import type { Run } from "../../run.ts";
import type { Source } from "../../source.ts";
import { digest, listFolder } from "../../store/files.ts";
import { encodingWarnings, type Folder, readFolder } from "./folder.ts";
import { libraryOf } from "./library.ts";

export type Wanted = Pick<Item, "section" | "time" | "title">;

const LONG_TERM = /^memory\/memory\.md$/i;
export const WORKING_CONTEXT = /^memory\/working-context(?:\/.+)?\.md$/i;

/** The notes under a workspace's `memory/`. */
export function memoryOf({ workspace, followSymlinks }: Agent, run: Run): Folder {
  const wantsFile = (file: string): boolean =>
    LONG_TERM.test(file) ||
    WORKING_CONTEXT.test(file) ||
    (/^memory\/[^/]+\.md$/i.test(file) && datedName(file) !== undefined);
  const wantsFolder = (folder: string): boolean => /^memory(?:$|\/working-context(?:\/[^.]|$))/.test(folder);
  return run.once(`memory:${followSymlinks}:${workspace}`, () =>
    readFolder(
      { root: workspace, followSymlinks, wantsFile, wantsFolder },
      { source: "memory", section: "Working context" },
      run,
    ),
  );
}

/** Items for the notes of a folder that `pick` wants, with their embeds resolved in the agent's vaults. */
export function ownItems(
  folder: Folder,
  { source, pick }: { source: string; pick: (file: string) => Wanted | undefined },
  agent: Agent,
  run: Run,
): Collected {
  const result = merge([]);
  for (const entry of folder.notes) {
    const { path, note } = entry;
    const wanted = pick(path);
    if (!wanted || note.text === "") continue;
    const title = wanted.title ?? path;
    const id = `${source}:${title}`;
    if (isConflictCopy(path)) {
      result.skipped.push({ id, section: wanted.section, reason: "conflict-copy" });
      continue;
    }
    const item: Item = {
      ...wanted,
      id,
      title,
      file: title,
      trust: "own",
      text: note.text,
      brief: note.summary,
      priority: Math.max(0, note.priority ?? 0),
    };
    result.items.push(libraryOf(agent, run).expand({ path, note, item }, (warning) => result.warnings.push(warning)));
    result.warnings.push(...encodingWarnings(source, entry));
  }
  return result;
}

/** Writing the payload creates a workspace that was missing, so a mistyped path would be reported only once. */
function emptinessWarnings({ workspace, output }: Agent, { stale, notes }: Folder, run: Run): Warning[] {
  const name = `missing/${digest(workspace)}`;
  if (stale.some(({ since }) => since === null)) run.cache.write(name, () => ({ data: true }));
  if (stale.length > 0 || notes.length > 0 || !run.cache.read(name)) return [];
  const ours = ["memory", path.basename(output), path.basename(statsFileOf(output))];
  const isEmpty = [workspace, path.join(workspace, "memory")]
    .flatMap(listFolder)
    .every((entry) => ours.includes(entry));
  return isEmpty
    ? [{ source: "memory", message: `${workspace} did not exist, and holds only its payload. Check \`workspace\`.` }]
    : [];
}

/** Long-term memory and working context. */
export function memorySource(agent: Agent, run: Run): Source<Partial<Collected>> {
  const pick = (file: string): Wanted | undefined =>
    LONG_TERM.test(file)
      ? { section: "Long-term memory" }
      : WORKING_CONTEXT.test(file)
        ? { section: "Working context" }
        : undefined;
  return {
    name: "memory",
    collect() {
      const folder = memoryOf(agent, run);
      const { warnings, stale, skipped } = folder;
      return merge([
        { warnings, stale, skipped },
        { warnings: emptinessWarnings(agent, folder, run) },
        ownItems(folder, { source: "memory", pick }, agent, run),
      ]);
    },
  };
}
