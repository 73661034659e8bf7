/** The process in which the daemon runs one job, so that a hung one can be ended and none can leak memory. */

import { messageOf } from "../../base/errors.ts";
import type { JobResult } from "../../base/files/job-record.ts";
import type { Config } from "../../config/schema.ts";
import { followRenames } from "../renames.ts";
import { type Task, work } from "./work.ts";

export interface Order {
  task: Task;
  /** The last good one. */
  config: Config;
}

async function carryOut({ task, config }: Order): Promise<JobResult> {
  try {
    followRenames(config);
    return await work(config, task);
  } catch (error) {
    return { faults: [messageOf(error)] };
  }
}

process.once("disconnect", () => process.exit());
process.once("message", async (order: Order) => process.send?.(await carryOut(order), () => process.exit()));
