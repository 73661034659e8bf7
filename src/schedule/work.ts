import type { Config } from "../config/schema.ts";
import type { Job } from "./jobs.ts";

export type Task = Pick<Job, "name" | "agents"> & { offline?: boolean };

/** Does a job, and gives what went wrong. */
export async function work(config: Config, { agents, offline }: Task): Promise<string[]> {
  const { payloads, failures, faults } = await (await import("../compile/compile.ts")).compile(config, {
    agents,
    offline,
  });
  return [
    ...faults,
    ...failures.map(({ agent, message }) => `${agent}: ${message}`),
    ...payloads.flatMap(({ stats }) =>
      stats.stale.map(({ source, message }) => `${stats.agent}: ${source}: ${message}`),
    ),
  ];
}
