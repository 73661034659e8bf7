import path from "node:path";
import { watch } from "chokidar";
import { isInside, nearestThatExists } from "../../base/files/paths.ts";
import type { Config } from "../../config/schema.ts";
import { kindOf } from "../../sources/documents/read.ts";
import { TEXT_FILE } from "../../sources/notes/scope.ts";

/** An editor's save is several events, and a sync is many saves. */
const SETTLE_MS = 300;

/** Calls `changed` with the local sources that were just edited. Once it is watching, it gives the function that stops it. */
export async function watchSources(
  config: Config,
  changed: (files: string[]) => void,
  failed: (error: unknown) => void,
): Promise<() => Promise<void>> {
  const folders = config.agents.flatMap(({ workspace, docs, dailyNotes, inbox }) => [
    path.join(workspace, "memory"),
    path.join(workspace, "MEMORY.md"),
    ...docs.map(({ root }) => root),
    ...dailyNotes.dirs,
    ...(inbox ? [config.inbox.dir] : []),
  ]);
  const outputs = new Set(config.agents.map(({ output }) => output));
  // What does not exist yet is noticed from above. Given a missing path, chokidar says that it is ready before it is.
  const roots = [...new Set(folders.map(nearestThatExists))];
  const isSource = (file: string): boolean =>
    folders.some(
      (folder) => isInside(folder, file) && !/(?:^|\/)(?:\.|node_modules$)/.test(path.relative(folder, file)),
    );
  const watcher = watch(roots, {
    ignoreInitial: true,
    followSymlinks: config.agents.some(
      (agent) => agent.followSymlinks || agent.docs.some((docs) => docs.followSymlinks),
    ),
    ignored: (file, stats) =>
      outputs.has(file) ||
      isInside(config.stateDir, file) ||
      (stats?.isFile() === true && !TEXT_FILE.test(file) && !kindOf(file) && !/\.jsonl$/i.test(file)) ||
      !(isSource(file) || folders.some((folder) => isInside(file, folder))),
  });
  const edited = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  watcher.on("error", failed).on("all", (event, file) => {
    if (event === "addDir") return;
    edited.add(file);
    timer ??= setTimeout(() => {
      timer = undefined;
      changed([...edited]);
      edited.clear();
    }, SETTLE_MS);
  });
  await new Promise<void>((resolve) => watcher.once("ready", resolve));
  return () => {
    clearTimeout(timer);
    return watcher.close();
  };
}
