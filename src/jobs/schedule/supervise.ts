import { fork } from "node:child_process";
import { messageOf } from "../../base/errors.ts";
import { builtFile } from "../../base/files/install.ts";
import { type JobResult, recordRun, SCHEDULED } from "../../base/files/job-record.ts";
import type { Config } from "../../config/schema.ts";
import { recordCompile } from "../compile/history.ts";
import { timeLimitSeconds } from "./jobs.ts";
import type { Task } from "./work.ts";
import type { Order } from "./worker.ts";

/** Runs a task in a process of its own, and gives how it went. `stop` ends it at once, which atomic writes make safe. */
export async function supervise(
  config: Config,
  task: Task,
  stop: AbortSignal,
  seconds = timeLimitSeconds(config),
): Promise<JobResult> {
  const worker = fork(builtFile("worker.cjs"), {
    env: { ...process.env, [SCHEDULED]: "1" },
    execArgv: [],
    // JSON would turn a `history.days` of Infinity into null.
    serialization: "advanced",
    stdio: ["ignore", "ignore", "inherit", "ipc"],
    signal: stop,
    timeout: seconds * 1000,
    killSignal: "SIGKILL",
  });
  const order: Order = { task, config };
  let result: JobResult | undefined;
  let failure = "";
  await new Promise<void>((resolve) => {
    worker.on("message", (answer: JobResult) => {
      result = answer;
    });
    worker.on("error", (error) => {
      failure = messageOf(error);
    });
    worker.on("close", (code, signal) => {
      failure ||= worker.killed
        ? `It hung, and was ended after ${seconds} s.`
        : `Its process died (${signal ?? `exit code ${code}`}).`;
      resolve();
    });
    worker.send?.(order, () => {});
  });
  if (result || stop.aborted) return result ?? { faults: [] };
  // The worker died before it could record its failure.
  for (const agent of task.agents ?? []) recordCompile(config.stateDir, agent, Date.now(), { failure });
  if (!task.agents) recordRun(config.stateDir, task.name, { at: Date.now(), faults: [failure], scheduled: true });
  return { faults: [failure] };
}
