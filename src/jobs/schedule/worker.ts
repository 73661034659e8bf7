/** The process in which the daemon runs one job, so that a hung one can be ended and none can leak memory. */

import { messageOf } from "../../base/errors.ts";
import type { Config } from "../../config/schema.ts";
import { type Task, work } from "./work.ts";

export interface Order {
  task: Task;
  /** The last good config, without the user's sources, as functions cannot be sent. */
  config: Config;
  /** Its text, when it has such sources and must be evaluated again. */
  text?: string;
}

async function carryOut({ task, config, text }: Order): Promise<string[]> {
  try {
    return await work(
      text === undefined ? config : await (await import("../../config/load.ts")).loadConfig(config.file, text),
      task,
    );
  } catch (error) {
    return [messageOf(error)];
  }
}

process.once("disconnect", () => process.exit());
process.once("message", async (order: Order) => process.send?.(await carryOut(order), () => process.exit()));
