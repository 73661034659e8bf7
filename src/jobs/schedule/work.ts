import type { JobResult } from "../../base/files/job-record.ts";
import type { Config } from "../../config/schema.ts";
import type { Job } from "./jobs.ts";

export type Task = Pick<Job, "name" | "agents"> & { offline?: boolean };

const JOBS: Record<string, (config: Config, task: Task) => Promise<JobResult>> = {
  async compile(config, { agents, offline }) {
    const { compile, expirySentences } = await import("../compile/compile.ts");
    const compiled = await compile(config, { agents, offline });
    const { payloads, failures, faults } = compiled;
    const stale = payloads.flatMap(({ stats }) =>
      stats.stale.map(({ source, message }) => `${stats.agent}: ${source}: ${message}`),
    );
    return {
      faults: [...failures.map(({ agent, message }) => `${agent}: ${message}`), ...stale, ...faults],
      notes: expirySentences(compiled),
    };
  },
  review: async (config) => (await import("../review/review.ts")).review(config),
  inbox: async (config) => (await import("../../sources/inbox/sync.ts")).syncInbox(config),
  async guard(config) {
    const { check, describeDrift } = await import("../guard/guard.ts");
    return { faults: config.agents.flatMap((agent) => check(config, agent).drift.map(describeDrift)) };
  },
  brief: async (config) => (await import("../brief/brief.ts")).brief(config),
};

/** Does a job, and gives how it went. */
export async function work(config: Config, task: Task): Promise<JobResult> {
  const { faults = [], notes } = (await JOBS[task.name]?.(config, task)) ?? {};
  return { faults, notes };
}
