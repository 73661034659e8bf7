import path from "node:path";
import { isInside, realPath, userStateFolder } from "../../base/files/paths.ts";
import { digest } from "../../base/hash.ts";
import type { Config } from "../../config/schema.ts";

/** Where the records of locked files lie: outside every workspace, so that no agent edits one by accident. */
export function baselineFolder({ stateDir, agents, file }: Config): string {
  const exposed = agents.some(({ workspace }) => isInside(realPath(workspace), realPath(stateDir)));
  return path.join(exposed ? path.join(userStateFolder(), digest(file)) : stateDir, "guard");
}
