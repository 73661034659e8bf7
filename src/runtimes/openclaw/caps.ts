/** How much of its bootstrap files OpenClaw passes on. */

import path from "node:path";
import { readText } from "../../base/files/read.ts";
import { type JsonPath, valueAt } from "../../base/text/json.ts";
import { LIMITS } from "../limits.ts";
import type { OpenClaw, OpenClawAgent } from "./config.ts";

/** In the order in which they use up the total. A hook's files come after them. */
export const BOOTSTRAP_FILES = ["AGENTS.md", "SOUL.md", "IDENTITY.md", "USER.md", "BOOTSTRAP.md", "MEMORY.md"];

/** A cap's value for an agent, and where to raise it: on the agent when it has an entry, so that others keep theirs. */
function capOf(
  key: string,
  fallback: number,
  { settings }: OpenClaw,
  agent: OpenClawAgent | undefined,
): { value: number; path: JsonPath } {
  const paths = [...(agent?.entry ? [[...agent.entry, key]] : []), ["agents", "defaults", key]];
  return { value: Number(paths.map((at) => valueAt(settings, at)).find(Boolean) ?? fallback), path: paths[0] ?? [] };
}

export const capsOf = (openclaw: OpenClaw, agent: OpenClawAgent | undefined) => ({
  perFile: capOf("bootstrapMaxChars", LIMITS.openclaw.fileChars, openclaw, agent),
  total: capOf("bootstrapTotalMaxChars", LIMITS.openclaw.totalChars, openclaw, agent),
});

export const charsOf = (workspace: string, names: string[], cap: number): number =>
  names.reduce(
    (sum, name) =>
      sum +
      Math.min(
        name === "USER.md" ? LIMITS.openclaw.userFileChars : cap,
        readText(path.join(workspace, name))?.length ?? 0,
      ),
    0,
  );
