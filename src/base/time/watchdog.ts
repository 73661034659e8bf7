import { Worker } from "node:worker_threads";

/** Kills this process after `seconds`. The timer has a thread of its own, as the main one may be stuck in a read or a loop. */
export function startWatchdog(seconds: number): void {
  const script = `setTimeout(() => process.kill(process.pid, "SIGKILL"), ${seconds * 1000})`;
  new Worker(script, { eval: true }).unref();
}
