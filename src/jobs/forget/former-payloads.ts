/** No compile writes the payload of an agent that has left the config. So what must go from it takes the whole file along. */

import path from "node:path";
import type { Config } from "../../config/schema.ts";
import { statsFileOf } from "../../payload/stats.ts";
import { readStats } from "../../runtimes/stats-file.ts";
import type { Archives } from "../../sources/archive/archives.ts";
import { remove } from "./place.ts";

/** Where `init` puts one. */
const PLACES = ["memory/boot-payload.md", "boot-payload.md"];

/** The archives know the workspaces of all who have read them. */
export function formerPayloads({ agents }: Config, archives: Archives): { agent: string; output: string }[] {
  const keepers = archives.all().flatMap(({ archive }) => archive.retention?.keepers ?? []);
  const all = keepers.flatMap(({ name, workspace }) =>
    PLACES.map((place) => ({ agent: name, output: path.join(workspace, place) })),
  );
  return [...new Map(all.map((one) => [one.output, one])).values()].filter(
    ({ agent, output }) => !agents.some((one) => one.output === output) && readStats(output)?.agent === agent,
  );
}

export const removePayload = (output: string): void => [output, statsFileOf(output)].forEach(remove);
