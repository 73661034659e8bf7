import { Worker } from "node:worker_threads";
import type { Config } from "../../config/schema.ts";
import { timeLimitSeconds } from "./jobs.ts";

/**
 * Ends this process when it hangs. launchd has no time limit, and starts no run while one goes on.
 * The timer has a thread of its own, as the main one may be stuck in a read.
 */
export function startWatchdog(config: Config): void {
  const script = `setTimeout(() => process.kill(process.pid, "SIGKILL"), ${timeLimitSeconds(config) * 1000})`;
  new Worker(script, { eval: true }).unref();
}
