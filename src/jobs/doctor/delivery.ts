import { messageOf } from "../../base/errors.ts";
import type { Agent } from "../../config/schema.ts";
import { RUNTIMES } from "../../runtimes/index.ts";
import type { Delivery } from "../../runtimes/runtime.ts";
import { type Check, fail, fromMessage, pass, warn } from "./check.ts";

export interface Delivered {
  agent: string;
  runtime: string;
  deliveredShare: number;
}

/** How much of the payload each runtime that the agent uses would pass on. */
export async function deliveryChecks(
  agent: Agent,
  payload: string,
): Promise<{ checks: Check[]; delivery: Delivered[] }> {
  const checks: Check[] = [];
  const found: (Delivery & { runtime: string })[] = [];
  for (const runtime of RUNTIMES) {
    try {
      const delivery = await runtime.delivery(agent, payload);
      if (delivery) found.push({ ...delivery, runtime: runtime.name });
    } catch (error) {
      checks.push(fromMessage(fail, `${agent.name}: ${runtime.name}`, messageOf(error)));
    }
  }
  const wireWith = (runtime: string): string => `Run \`boot-payload wire --agent ${agent.name} --runtime ${runtime}\`.`;
  for (const { runtime, share, wired, why, fix = wireWith(runtime) } of found) {
    const name = `${agent.name}: ${runtime}`;
    const message = `${Math.floor(share * 100)}% of the payload arrives.${why ? ` ${why}` : ""}`;
    // A stray CLAUDE.md in a workspace that another runtime serves is no fault.
    const matters = share < 1 && (wired || found.every((other) => !other.wired));
    checks.push(matters ? fail(name, message, fix) : why ? warn(name, message, fix) : pass(name, message));
  }
  if (checks.length === 0)
    checks.push(
      warn(`${agent.name}: delivery`, "No runtime is wired.", wireWith(RUNTIMES.map(({ name }) => name).join("|"))),
    );
  return {
    checks,
    delivery: found.map(({ runtime, share }) => ({
      agent: agent.name,
      runtime,
      deliveredShare: Math.floor(share * 1e4) / 1e4,
    })),
  };
}
