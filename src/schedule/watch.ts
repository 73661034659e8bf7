import path from "node:path";
import { watch } from "chokidar";
import type { Config } from "../config/schema.ts";
import { isInside } from "../store/files.ts";

/** An editor's save is several events, and a sync is many saves. */
const SETTLE_MS = 300;

/** Calls `changed` soon after any local source is edited. Gives the function that stops watching. */
export function watchSources(
  config: Config,
  changed: () => void,
  failed: (error: unknown) => void,
): () => Promise<void> {
  const workspaces = config.agents.map(({ workspace }) => workspace);
  const folders = config.agents.flatMap(({ workspace, docs, dailyNotes, inbox }) => [
    path.join(workspace, "memory"),
    ...docs.map(({ root }) => root),
    ...dailyNotes.dirs,
    ...(inbox ? [config.inbox.dir] : []),
  ]);
  const outputs = new Set(config.agents.map(({ output }) => output));
  // A folder that does not exist yet is noticed from the one above it.
  const roots = [...new Set([...workspaces, path.dirname(config.inbox.dir), ...folders])];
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
      (stats?.isFile() === true && !/\.(?:md|markdown|mdx|txt|org|jsonl)$/i.test(file)) ||
      !(isSource(file) || folders.some((folder) => isInside(file, folder))),
  });
  let timer: NodeJS.Timeout | undefined;
  watcher.on("error", failed).on("all", (event) => {
    if (event === "addDir") return;
    timer ??= setTimeout(() => {
      timer = undefined;
      changed();
    }, SETTLE_MS);
  });
  return () => {
    clearTimeout(timer);
    return watcher.close();
  };
}
