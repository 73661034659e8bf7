import { messageOf } from "../../base/errors.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { check, describeDrift } from "../guard/guard.ts";
import { type Check, fail, fromMessage, pass, warn } from "./check.ts";

export function guardChecks(config: Config, agent: Agent): Check[] {
  const name = `${agent.name}: guard`;
  try {
    const { locked, drift, warnings } = check(config, agent);
    return [
      ...drift.map((change) => fromMessage(fail, name, describeDrift(change))),
      ...warnings.map((message) => fromMessage(warn, name, message)),
      ...(locked && drift.length === 0 ? [pass(name, "Its files are as they were locked.")] : []),
    ];
  } catch (error) {
    return [fromMessage(fail, name, messageOf(error))];
  }
}
