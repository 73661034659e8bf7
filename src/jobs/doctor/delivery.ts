import { messageOf } from "../../base/errors.ts";
import { shellQuote } from "../../base/text/shell.ts";
import type { Agent } from "../../config/schema.ts";
import { RUNTIMES } from "../../runtimes/index.ts";
import type { Delivery, Finding, Runtime } from "../../runtimes/runtime.ts";
import { type Check, fail, fromMessage, pass, warn } from "./check.ts";

export interface Delivered {
  agent: string;
  runtime: string;
  deliveredShare: number;
}

const wireWith = ({ name }: Agent, runtime: string, again = ""): string =>
  `Run \`boot-payload wire --agent ${shellQuote(name)} --runtime ${runtime}\`${again}.`;

/** What happens after the start. A fault here is a warning, as the payload itself still arrives. */
async function afterStartChecks(agent: Agent, runtime: Runtime): Promise<Check[]> {
  const check = (topic: string, { works, says, fix }: Finding, yes: string, no: string): Check => {
    const name = `${agent.name}: ${runtime.name} ${topic}`;
    return works
      ? pass(name, `${yes} ${says}`)
      : warn(name, `${no} ${says}`, fix ?? wireWith(agent, runtime.name, " again"));
  };
  return [
    check("logging", runtime.logging(agent), "The agent can log feedback.", "The agent may be unable to log feedback."),
    check(
      "updates",
      await runtime.updates(agent),
      "A running conversation hears what changes.",
      "A running conversation does not hear what changes.",
    ),
  ];
}

function shareCheck(agent: Agent, runtime: string, { share, wired, why, fix }: Delivery, isServed: boolean): Check {
  const name = `${agent.name}: ${runtime}`;
  const message = `${Math.floor(share * 100)}% of the payload arrives.${why ? ` ${why}` : ""}`;
  if (!wired && isServed)
    return warn(name, `It is not wired. ${why}`, `If the agent uses it: ${wireWith(agent, runtime)}`);
  if (share < 1) return fail(name, message, fix ?? wireWith(agent, runtime));
  return why ? warn(name, message, fix ?? wireWith(agent, runtime)) : pass(name, message);
}

/** How much of the payload each runtime that the agent uses would pass on, and what the agent can do there. */
export async function deliveryChecks(
  agent: Agent,
  payload: string,
  changed: string[],
): Promise<{ checks: Check[]; delivery: Delivered[] }> {
  const found: { runtime: string; delivery: Delivery; more: Check[] }[] = [];
  const unreadable: { runtime: string; message: string }[] = [];
  for (const runtime of RUNTIMES) {
    try {
      const delivery = await runtime.delivery(agent, payload);
      const more = delivery?.wired ? await afterStartChecks(agent, runtime) : [];
      if (delivery) found.push({ runtime: runtime.name, delivery, more });
    } catch (error) {
      unreadable.push({ runtime: runtime.name, message: messageOf(error) });
    }
  }
  // A stray CLAUDE.md, or broken settings that we never touched, are no fault while another runtime serves the agent.
  const isServed = found.some(({ delivery }) => delivery.wired);
  const checks = [
    ...unreadable.map(({ runtime, message }) => {
      const matters = !isServed || changed.some((file) => message.startsWith(file));
      return fromMessage(matters ? fail : warn, `${agent.name}: ${runtime}`, message);
    }),
    ...found.flatMap(({ runtime, delivery, more }) => [shareCheck(agent, runtime, delivery, isServed), ...more]),
  ];
  const anyRuntime = RUNTIMES.map(({ name }) => name).join("|");
  if (checks.length === 0)
    checks.push(warn(`${agent.name}: delivery`, "No runtime is wired.", wireWith(agent, anyRuntime)));
  return {
    checks,
    delivery: found.map(({ runtime, delivery }) => ({
      agent: agent.name,
      runtime,
      deliveredShare: Math.floor(delivery.share * 1e4) / 1e4,
    })),
  };
}
