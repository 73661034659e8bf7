import fs from "node:fs";
import path from "node:path";
import type { Agent } from "../../config/schema.ts";
import { statsFileOf } from "../../payload/stats.ts";
import { LINK } from "../../runtimes/claude-code/held-copy.ts";

/** The files that hold an agent's payload or words from it. Claude Code's link is at times a copy. */
export function payloadFilesOf({ workspace, output }: Agent): string[] {
  const link = path.join(workspace, LINK);
  return [output, statsFileOf(output), ...(fs.lstatSync(link, { throwIfNoEntry: false }) ? [link] : [])];
}
