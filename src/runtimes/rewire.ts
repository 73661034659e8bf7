/** The `wire` command: works out which agent and which runtimes are meant, and clears what a former agent left. */

import { UsageFault } from "../base/errors.ts";
import { realPath } from "../base/files/paths.ts";
import { agentOrImplied } from "../config/load.ts";
import type { Agent, Config } from "../config/schema.ts";
import { RUNTIMES, runtimeNamed } from "./index.ts";
import { type Wired, type WireOptions, wire } from "./wire.ts";
import { formerAgent, isFor, runtimesOf, straysOf, type Wiring, wiringsOf } from "./wirings.ts";

export interface WireRequest extends Omit<WireOptions, "runtime"> {
  agent?: string;
  runtime?: string;
}

type Step = [Agent, WireOptions];

const removalOf = (stray: Wiring, config: Config): Step => [
  formerAgent(stray, config),
  { runtime: stray.runtime.name, remove: true },
];

function stepsFor(config: Config, { agent: name, runtime: given, strict, remove }: WireRequest): Step[] {
  const strays = straysOf(config).filter(({ runtime }) => runtime === (given ? runtimeNamed(given) : runtime));
  const isGone = !config.agents.some((agent) => agent.name === name);
  const former = strays.filter((stray) => stray.name === name);
  if (remove && isGone && former.length > 0) return former.map((stray) => removalOf(stray, config));

  const agent = agentOrImplied(config, name);
  const left = strays.filter((stray) => stray.name === agent.name || stray.workspace === realPath(agent.workspace));
  const started = [...left, ...wiringsOf(config).filter((wiring) => isFor(wiring, agent))];
  const wired = [...runtimesOf(agent, config), ...started.map(({ runtime }) => runtime)].map((runtime) => runtime.name);
  const names = given ? [given] : [...new Set([...(agent.runtime && !remove ? [agent.runtime] : []), ...wired])];
  if (names.length === 0 && !remove)
    throw new UsageFault(`Which runtime? Pass --runtime with one of: ${RUNTIMES.map((one) => one.name).join(", ")}.`);
  // Wiring again whatever is there is no reason to take a gate away.
  const isStrict = (runtime: string): boolean | undefined =>
    strict ?? (given ? false : runtimeNamed(runtime).isStrict?.(agent));
  return [
    ...left.map((stray) => removalOf(stray, config)),
    ...names.map((runtime): Step => [agent, { runtime, remove, strict: isStrict(runtime) }]),
  ];
}

/** Every step is tried before any is taken, so that nothing is written unless all can be. */
export function rewire(config: Config, request: WireRequest): Wired {
  const steps = stepsFor(config, request);
  const take = (dryRun: boolean): Wired[] =>
    steps.map(([agent, options]) => wire(config, agent, { ...options, dryRun }));
  const tried = take(true);
  const results = request.dryRun ? tried : take(false);
  return {
    changes: results.flatMap(({ changes }) => changes),
    remaining: results.flatMap(({ remaining }) => remaining),
  };
}
