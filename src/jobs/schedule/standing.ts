import { holderOf } from "../../base/files/lock.ts";
import type { Config } from "../../config/schema.ts";
import { installation, renderUnits, runCommand } from "./units.ts";

/** Whether the daemon or our units will run the jobs. Null when units are installed and their scheduler cannot be asked. */
export function isScheduled(config: Config): boolean | null {
  try {
    if (holderOf(config.stateDir, "daemon")) return true;
    const target = installation(config)?.target;
    if (!target) return false;
    const compiles = Object.keys(renderUnits(config, target)).filter((name) => name.includes("compile"));
    const standing = target.ask(compiles, runCommand);
    return "unknown" in standing ? null : standing.idle.length === 0;
  } catch {
    // `doctor` names the fault.
    return null;
  }
}
