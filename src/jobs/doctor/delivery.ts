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

/** What the settings of each runtime that an agent seems to use say. */
export interface Survey {
  agent: Agent;
  found: { runtime: string; delivery: Delivery; wire: string; afterStart: Check[] }[];
  unreadable: { runtime: string; message: string }[];
}

const wireCommand = ({ name }: Agent, runtime: string, strict = false): string =>
  `\`boot-payload wire --agent ${shellQuote(name)} --runtime ${runtime}${strict ? " --strict" : ""}\``;

/** A fault here is a warning, as the payload itself still arrives. */
async function afterStartChecks(agent: Agent, runtime: Runtime, wire: string): Promise<Check[]> {
  const check = (topic: string, { works, says, fix }: Finding, yes: string, no: string): Check => {
    const name = `${agent.name}: ${runtime.name} ${topic}`;
    return works ? pass(name, `${yes} ${says}`) : warn(name, `${no} ${says}`, fix ?? `Wire it again: run ${wire}.`);
  };
  return [
    check(
      "logging",
      runtime.logging(agent),
      "The agent can log feedback.",
      "The agent cannot log feedback with a tool.",
    ),
    check(
      "updates",
      await runtime.updates(agent),
      "A running conversation hears what changes.",
      "A running conversation does not hear what changes.",
    ),
  ];
}

export async function surveyRuntimes(agent: Agent, payload: string): Promise<Survey> {
  const survey: Survey = { agent, found: [], unreadable: [] };
  for (const runtime of RUNTIMES) {
    try {
      const delivery = await runtime.delivery(agent, payload);
      if (!delivery) continue;
      const wire = wireCommand(agent, runtime.name, runtime.isStrict?.(agent));
      const afterStart = delivery.wired ? await afterStartChecks(agent, runtime, wire) : [];
      survey.found.push({ runtime: runtime.name, delivery, wire, afterStart });
    } catch (error) {
      survey.unreadable.push({ runtime: runtime.name, message: messageOf(error) });
    }
  }
  return survey;
}

function shareCheck(name: string, { delivery, wire }: Survey["found"][number], isAnyWired: boolean): Check {
  const { share, wired, why, fix = `Run ${wire}.` } = delivery;
  const message = `${Math.floor(share * 100)}% of the payload arrives.${why ? ` ${why}` : ""}`;
  if (!wired && isAnyWired) return warn(name, `It is not wired. ${why}`, `If the agent uses it, run ${wire}.`);
  if (share < 1) return fail(name, message, fix);
  return why ? warn(name, message, fix) : pass(name, message);
}

/**
 * A stray CLAUDE.md, or broken settings that `wire` never touched, are only a warning once any runtime is wired.
 * `changed` are the files that it did touch.
 */
export function deliveryChecks({ agent, found, unreadable }: Survey, isAnyWired: boolean, changed: string[]): Check[] {
  const checks = [
    ...unreadable.map(({ runtime, message }) => {
      const matters = !isAnyWired || changed.some((file) => message.startsWith(file));
      return fromMessage(matters ? fail : warn, `${agent.name}: ${runtime}`, message);
    }),
    ...found.flatMap((one) => [shareCheck(`${agent.name}: ${one.runtime}`, one, isAnyWired), ...one.afterStart]),
  ];
  const wire = wireCommand(agent, RUNTIMES.map(({ name }) => name).join("|"));
  return checks.length > 0 ? checks : [warn(`${agent.name}: delivery`, "No runtime is wired.", `Run ${wire}.`)];
}

export const sharesIn = ({ agent, found }: Survey): Delivered[] =>
  found.map(({ runtime, delivery }) => ({
    agent: agent.name,
    runtime,
    deliveredShare: Math.floor(delivery.share * 1e4) / 1e4,
  }));
