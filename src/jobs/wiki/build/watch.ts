import path from "node:path";
import { watch } from "chokidar";
import { isInside } from "../../../base/files/paths.ts";

/** A copy or a download is many writes. */
const SETTLE_MS = 1000;

/** Runs `work` now, and again after each change in `raw/`, one run at a time. It never returns. */
export async function followSources(
  root: string,
  work: () => Promise<void>,
  failed: (error: unknown) => void,
): Promise<never> {
  const raw = path.join(root, "raw");
  const isSource = (file: string): boolean => isInside(raw, file) && !/(?:^|\/)\./.test(path.relative(raw, file));
  // From above, as raw/ itself may be deleted and made anew.
  const watcher = watch(root, {
    ignoreInitial: true,
    followSymlinks: false,
    ignored: (file) => file !== root && !isSource(file),
  });
  let running = new Promise<void>((resolve) => watcher.once("ready", resolve));
  let isQueued = false;
  let timer: NodeJS.Timeout | undefined;
  function queue(): void {
    if (isQueued) return;
    isQueued = true;
    running = running
      .then(() => {
        isQueued = false;
        return work();
      })
      .catch(failed);
  }
  watcher.on("error", failed).on("all", () => {
    clearTimeout(timer);
    timer = setTimeout(queue, SETTLE_MS);
  });
  queue();
  return new Promise(() => {});
}
