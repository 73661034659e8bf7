import { Fault, messageOf } from "../../base/errors.ts";
import { shellQuote } from "../../base/text/shell.ts";
import { listed } from "../../base/text/strings.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { RUNTIMES } from "../../runtimes/index.ts";
import { LIMITS } from "../../runtimes/limits.ts";
import type { Ability, Delivery, Runtime } from "../../runtimes/runtime.ts";
import { wire } from "../../runtimes/wire.ts";
import { type Check, fail, fromMessage, pass, warn } from "./check.ts";

export interface Delivered {
  agent: string;
  runtime: string;
  deliveredShare: number;
}

/** What the settings of each runtime that an agent seems to use say. */
export interface Survey {
  agent: Agent;
  found: { runtime: string; delivery: Delivery; command: string; afterStart: Check[] }[];
  unreadable: { runtime: string; message: string }[];
}

const wireCommand = ({ name }: Agent, runtime: string, strict = false): string =>
  `\`boot-payload wire --agent ${shellQuote(name)} --runtime ${runtime}${strict ? " --strict" : ""}\``;

/** How what is there differs from what `wire` would write, if it does. */
function differenceIn(config: Config, agent: Agent, runtime: Runtime): string | undefined {
  try {
    const { changes } = wire(config, agent, { runtime: runtime.name, strict: runtime.isStrict?.(agent), dryRun: true });
    if (changes.length === 0) return undefined;
    const files = listed(changes.map(({ file }) => file));
    return `\`wire\` would change ${files}. Until then, the agent may not be able to log feedback, or hear what changes.`;
  } catch (error) {
    if (error instanceof Fault) return `\`wire\` could not bring it up to date. ${error.message}`;
    throw error;
  }
}

/** A fault here is a warning, as the payload itself still arrives. */
async function afterStartChecks(config: Config, agent: Agent, runtime: Runtime, command: string): Promise<Check[]> {
  const again = `Wire it again: run ${command}.`;
  const difference = differenceIn(config, agent, runtime);
  if (difference) return [warn(`${agent.name}: ${runtime.name} wiring`, difference, again)];
  const check = (topic: string, { works, says, fix }: Ability, yes: string, no: string): Check => {
    const name = `${agent.name}: ${runtime.name} ${topic}`;
    return works ? pass(name, `${yes} ${says}`) : warn(name, `${no} ${says}`, fix ?? again);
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

export async function surveyRuntimes(config: Config, agent: Agent, payload: string): Promise<Survey> {
  const survey: Survey = { agent, found: [], unreadable: [] };
  for (const runtime of RUNTIMES) {
    try {
      const delivery = await runtime.delivery(agent, payload);
      if (!delivery) continue;
      const command = wireCommand(agent, runtime.name, runtime.isStrict?.(agent));
      const afterStart = delivery.wired ? await afterStartChecks(config, agent, runtime, command) : [];
      survey.found.push({ runtime: runtime.name, delivery, command, afterStart });
    } catch (error) {
      survey.unreadable.push({ runtime: runtime.name, message: messageOf(error) });
    }
  }
  return survey;
}

function shareCheck(name: string, { delivery, command }: Survey["found"][number], isAnyWired: boolean): Check {
  const { share, wired, why, fix = `Run ${command}.` } = delivery;
  const message = `${Math.floor(share * 100)}% of the payload arrives.${why ? ` ${why}` : ""}`;
  if (!wired && isAnyWired) return warn(name, `It is not wired. ${why}`, `If the agent uses it, run ${command}.`);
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
  const command = wireCommand(agent, RUNTIMES.map(({ name }) => name).join("|"));
  return checks.length > 0 ? checks : [warn(`${agent.name}: delivery`, "No runtime is wired.", `Run ${command}.`)];
}

export function scaleChecks({ agent, found }: Survey): Check[] {
  if (agent.tokenScale !== 1 || !found.some(({ runtime, delivery }) => runtime === "claude-code" && delivery.wired))
    return [];
  const scale = LIMITS.claudeCode.tokenScale;
  const message = `It has no tokenScale, so by Claude's count its payload can be ${scale} times its budget.`;
  return [warn(`${agent.name}: tokens`, message, `Add \`tokenScale: ${scale}\` to the agent in the config.`)];
}

export const sharesIn = ({ agent, found }: Survey): Delivered[] =>
  found.map(({ runtime, delivery }) => ({
    agent: agent.name,
    runtime,
    deliveredShare: Math.floor(delivery.share * 1e4) / 1e4,
  }));
