/** No compile writes the payload of an agent that has left the config. So what must go from it takes the whole file along. */

import type { Config } from "../../config/schema.ts";
import { statsFileOf } from "../../payload/stats.ts";
import { readStats } from "../../runtimes/stats-file.ts";
import { formerAgents, type Stay } from "../../sources/roster.ts";
import { remove } from "./place.ts";

export const formerPayloads = (config: Config): Stay[] =>
  formerAgents(config).filter(
    ({ output }) => !config.agents.some((agent) => agent.output === output) && readStats(output) !== undefined,
  );

export const removePayload = (output: string): void => [output, statsFileOf(output)].forEach(remove);
