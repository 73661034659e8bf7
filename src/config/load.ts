import path from "node:path";
import { UsageFault } from "../base/errors.ts";
import { isInside, realPath, resolvePath } from "../base/files/paths.ts";
import { groupBy } from "../base/maps.ts";
import { suggest } from "../base/text/strings.ts";
import { systemZone } from "../base/time/zone.ts";
import type { Account } from "./accounts.ts";
import { CHANNELS } from "./accounts.ts";
import { channelKey } from "./channel-key.ts";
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
    ([name, agent]): Agent => ({
      ...agent,
      history: { ...agent.history, days: agent.history.days ?? Infinity },
      name,
      sources: agent.sources.map((source, index) => source.name || `sources[${index}]`),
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
  const variables = [parsed.slack, modelKey, ...accounts]
    .flatMap(Object.entries)
    .filter(([key]) => key.endsWith("Env"));
  const faults = crossCheck(agents, accounts);
  if (faults.length > 0) throw invalidConfig(file, faults);
  const env = readEnv(path.dirname(file));
  return {
    ...parsed,
    file,
    warnings: [],
    model: parsed.model && { ...parsed.model, command: parsed.model.command && resolve(parsed.model.command) },
    env,
    agents,
    secrets: [...variables.map(([, name]) => name), SERVER_TOKEN].flatMap((name) => env[name]?.trim() || []),
    timezone: parsed.timezone ?? systemZone(),
    stateDir: resolve(parsed.stateDir),
    slack: { ...parsed.slack, export: parsed.slack.export && resolve(parsed.slack.export) },
    inbox: { dir: resolve(parsed.inbox.dir), accounts },
  };
}

function crossCheck(agents: Agent[], accounts: Account[]): string[] {
  const names = agents.map((agent) => agent.name);
  const faults: string[] = [];
  const accountNames = accounts.map(({ name }) => name);
  for (const [index, name] of accountNames.entries()) {
    if (accountNames.indexOf(name) < index)
      faults.push(`inbox.accounts[${index}].name: "${name}" is taken. Give each account its own.`);
  }
  for (const { name, feedback, inbox, slack } of agents) {
    const channels = slack.channels.map(channelKey);
    for (const other of Object.keys(slack.weights).filter((key) => !channels.includes(channelKey(key)))) {
      faults.push(
        `agents.${name}.slack.weights: "${other}" is not in slack.channels.${suggest(other, slack.channels)}`,
      );
    }
    // With no accounts to sync, the names can only be those that `inbox add` is given.
    for (const other of inbox?.accounts?.filter((account) => accounts.length > 0 && !accountNames.includes(account)) ??
      []) {
      faults.push(`agents.${name}.inbox.accounts: there is no account "${other}".${suggest(other, accountNames)}`);
    }
    // Names become file names and unit names.
    if (!/^[\p{L}\p{N}_][\p{L}\p{N}\p{M}_. -]*$/u.test(name)) {
      faults.push(`agents.${name}: a name may hold letters, digits, spaces, "_", "." and "-"`);
    }
    for (const other of feedback.from === "all" ? [] : feedback.from.filter((from) => !names.includes(from))) {
      faults.push(`agents.${name}.feedback.from: there is no agent "${other}".${suggest(other, names)}`);
    }
  }
  for (const [output, [first, second]] of groupBy(agents, (agent) => agent.output)) {
    if (first && second)
      faults.push(`agents.${second.name}.output: "${first.name}" also writes ${output}. Give each its own.`);
  }
  return faults;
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
