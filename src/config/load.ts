import path from "node:path";
import { UsageFault } from "../base/errors.ts";
import { isInside, realPath, resolvePath } from "../base/files/paths.ts";
import { CERTIFICATES } from "../base/network.ts";
import { suggest } from "../base/text/strings.ts";
import { systemZone } from "../base/time/zone.ts";
import type { Account } from "./accounts.ts";
import { CHANNELS } from "./accounts.ts";
import { secretsOf } from "./connectors.ts";
import { crossCheck } from "./cross-check.ts";
import { defaultKeyEnv } from "./model.ts";
import { findConfig, readConfig, readEnv } from "./read.ts";
import type { Agent, Config } from "./schema.ts";
import { invalidConfig, validateConfig } from "./validate.ts";

/** The variable that holds the token of `serve`. */
export const SERVER_TOKEN = "BOOT_PAYLOAD_TOKEN";

/** `signal` gives up on a config that is slow to evaluate. */
export async function loadConfig(given?: string, signal?: AbortSignal): Promise<Config> {
  const file = findConfig(given);
  const { value, code, warnings, hint } = await readConfig(file, signal);
  try {
    return { ...resolveConfig(value, file), code, warnings };
  } catch (error) {
    throw hint && error instanceof UsageFault ? new UsageFault(`${error.message}\nThe likely cause: ${hint}`) : error;
  }
}

export function resolveConfig(value: unknown, file: string): Config {
  const parsed = validateConfig(value, file);
  const resolve = (relative: string): string => resolvePath(path.dirname(file), relative);
  const agents = Object.entries(parsed.agents).map(
    ([name, { sources, ...agent }]): Agent => ({
      ...agent,
      history: { ...agent.history, days: agent.history.days ?? Infinity },
      name,
      ownSources: sources.flatMap((source, index) =>
        "collect" in source ? { name: source.name || `sources[${index}]`, index } : [],
      ),
      connectors: sources.flatMap((source) => ("collect" in source ? [] : source)),
      workspace: resolve(agent.workspace),
      output: resolve(agent.output ?? path.join(agent.workspace, "memory/boot-payload.md")),
      schedule: agent.schedule ?? parsed.schedule.compile,
      docs: agent.docs.map((docs) => ({ ...docs, root: resolve(docs.root) })),
      dailyNotes: { ...agent.dailyNotes, dirs: agent.dailyNotes.dirs.map(resolve) },
    }),
  );
  const accounts = parsed.inbox.accounts.map((account, index, all): Account => {
    const earlier = all.slice(0, index).filter(({ type, name }) => type === account.type && !name).length;
    return {
      ...account,
      name: account.name ?? (earlier > 0 ? `${account.type}-${earlier + 1}` : account.type),
      channel: CHANNELS[account.type],
    };
  });
  const modelKey = parsed.model ? { keyEnv: parsed.model.apiKeyEnv ?? defaultKeyEnv(parsed.model) } : {};
  const calendars = parsed.calendars.map((one) => ({ ...one, path: one.path && resolve(one.path) }));
  const variables = [
    ...[parsed.slack, modelKey, ...accounts, ...calendars]
      .flatMap(Object.entries)
      .flatMap(([key, name]) => (key.endsWith("Env") ? name : [])),
    ...agents.flatMap(({ connectors }) => connectors.flatMap(secretsOf)),
    SERVER_TOKEN,
  ];
  const faults = crossCheck(agents, accounts, calendars);
  if (faults.length > 0) throw invalidConfig(file, faults);
  const env = readEnv(path.dirname(file));
  if (env[CERTIFICATES] !== process.env[CERTIFICATES]) env[CERTIFICATES] &&= resolve(env[CERTIFICATES]);
  return {
    ...parsed,
    file,
    warnings: [],
    model: parsed.model && { ...parsed.model, command: parsed.model.command && resolve(parsed.model.command) },
    env,
    agents,
    calendars,
    secrets: variables.flatMap((name) => env[name]?.trim() || []),
    timezone: parsed.timezone ?? systemZone(),
    stateDir: resolve(parsed.stateDir),
    slack: { ...parsed.slack, export: parsed.slack.export && resolve(parsed.slack.export) },
    inbox: { dir: resolve(parsed.inbox.dir), accounts },
  };
}

export function findAgent(config: Config, name: string): Agent {
  const agent = config.agents.find((candidate) => candidate.name === name);
  if (agent) return agent;
  const names = config.agents.map((candidate) => candidate.name);
  throw new UsageFault(
    `${config.file} has no agent "${name}".${suggest(name, names)} Its agents: ${names.join(", ")}.`,
  );
}

/** The named agents, or all when none is named. */
export const selectAgents = (config: Config, names: string[] = []): Agent[] =>
  names.length === 0 ? config.agents : [...new Set(names)].map((name) => findAgent(config, name));

/** The named agent or, with no name, the only one, or the one whose workspace the current folder lies in. */
export function agentOrImplied(config: Config, name: string | undefined): Agent {
  if (name !== undefined) return findAgent(config, name);
  const here = config.agents.filter(({ workspace }) => isInside(realPath(workspace), process.cwd()));
  const [agent, other] = config.agents.length === 1 ? config.agents : here;
  if (agent && !other) return agent;
  throw new UsageFault(`Which agent? Pass --agent with one of: ${config.agents.map((each) => each.name).join(", ")}.`);
}
