import { fork } from "node:child_process";
import { messageOf } from "../../base/errors.ts";
import { builtFile } from "../../base/files/install.ts";
import { recordRun, SCHEDULED } from "../../base/files/job-record.ts";
import type { Config } from "../../config/schema.ts";
import { recordCompile } from "../compile/history.ts";
import { timeLimitSeconds } from "./jobs.ts";
import type { Task } from "./work.ts";
import type { Order } from "./worker.ts";

/** Runs a task in a process of its own, and gives its faults. `stop` ends it at once, which atomic writes make safe. */
export async function supervise(
  config: Config,
  task: Task,
  stop: AbortSignal,
  seconds = timeLimitSeconds(config),
): Promise<string[]> {
  const worker = fork(builtFile("worker.cjs"), {
    env: { ...process.env, [SCHEDULED]: "1" },
    execArgv: [],
    stdio: ["ignore", "ignore", "inherit", "ipc"],
    signal: stop,
    timeout: seconds * 1000,
    killSignal: "SIGKILL",
  });
  const order: Order = { task, config };
  let faults: string[] | undefined;
  let failure = "";
  await new Promise<void>((resolve) => {
    worker.on("message", (answer: string[]) => {
      faults = answer;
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
  if (faults || stop.aborted) return faults ?? [];
  // The worker died before it could record its failure.
  for (const agent of task.agents ?? []) recordCompile(config.stateDir, agent, Date.now(), { failure });
  if (!task.agents) recordRun(config.stateDir, task.name, { at: Date.now(), faults: [failure], scheduled: true });
  return [failure];
}
