/** The state folder files things under an agent's name and a mailbox's place. When the config changes one, they follow. */

import fs from "node:fs";
import path from "node:path";
import { writeAtomic } from "../base/files/atomic.ts";
import { readHead } from "../base/files/read.ts";
import { clockAt } from "../base/time/clock.ts";
import { isMailAccount } from "../config/accounts.ts";
import { type Agent, type Config, RUNTIME_NAMES } from "../config/schema.ts";
import { statsFileOf } from "../payload/stats.ts";
import { readStats } from "../runtimes/stats-file.ts";
import { Archives } from "../sources/archive/archives.ts";
import { Forgotten } from "../sources/forgotten/forgotten.ts";
import { readForgettings, saveForgetting } from "../sources/forgotten/record.ts";
import { archiveNameOf, labelOf, type Progress } from "../sources/inbox/history/archive.ts";
import { baselineFolder } from "./guard/baseline.ts";

/** The folders of the state that have a file or a folder for each agent. */
const BY_AGENT = ["facts", "findings", "history", "outdated", "pairs", "read", "uses"];

/** Stats start with their agent's name, which spares reading them whole. */
function lastNameOf({ output }: Agent): string | undefined {
  try {
    const head = readHead(statsFileOf(output), 300).toString();
    return /^\{"version":1,"agent":"([^"\\/.][^"\\/]*)"/.exec(head)?.[1];
  } catch {
    // There are none yet, or its compile reports why they cannot be read.
    return undefined;
  }
}

function keepForgotten(stateDir: string, names: Record<string, string>): void {
  const renamed = (name: string): string => (Object.hasOwn(names, name) && names[name]) || name;
  for (const entry of readForgettings(stateDir).entries) {
    const followed = { ...entry, agent: entry.agent && renamed(entry.agent), archives: entry.archives?.map(renamed) };
    if (JSON.stringify(followed) !== JSON.stringify(entry)) saveForgetting(stateDir, followed);
  }
}

/** Its last stats tell what an agent was called. Conversations follow its workspace by themselves. */
function followAgent(config: Config, agent: Agent): void {
  const [former, { name, output }] = [lastNameOf(agent), agent];
  if (!former || former === name) return;
  const stats = readStats(output);
  // A copied workspace brings the stats of another agent, and an agent can edit its own.
  const isTaken = config.agents.some((other) => other.name === former && lastNameOf(other) === former);
  if (isTaken || stats?.output !== output) return;
  const archives = RUNTIME_NAMES.map((runtime) => [former, name].map((one) => `conversations/${one} ${runtime}`));
  keepForgotten(config.stateDir, Object.fromEntries([[former, name], ...archives]));
  for (const folder of [...BY_AGENT.map((kind) => path.join(config.stateDir, kind)), baselineFolder(config)]) {
    for (const ending of ["", ".json"]) {
      const [from, to] = [path.join(folder, former + ending), path.join(folder, name + ending)];
      if (fs.existsSync(from) && !fs.existsSync(to)) fs.renameSync(from, to);
    }
  }
  // Last, so that the next run completes what a kill cut off.
  writeAtomic({ file: statsFileOf(output), data: `${JSON.stringify({ ...stats, agent: name })}\n` });
}

/** An account that has kept its name and changed its place, as on a new machine, keeps its archive. */
function followMail({ inbox, stateDir, agents, timezone }: Config): void {
  const accounts = inbox.accounts.filter(isMailAccount);
  if (accounts.length === 0) return;
  const tools = { clock: clockAt(undefined, timezone), forgotten: new Forgotten(stateDir) };
  const archives = new Archives(stateDir, agents, true, tools);
  const stored = archives.names("mail");
  const orphans = stored.filter((name) => !accounts.map(archiveNameOf).includes(name));
  for (const account of accounts.filter((one) => !stored.includes(archiveNameOf(one)))) {
    const former = orphans.find((name) => archives.progressOf<Progress>("mail", name).label === labelOf(account));
    if (!former) continue;
    keepForgotten(stateDir, { [`mail/${former}`]: `mail/${archiveNameOf(account)}` });
    archives.rename("mail", former, archiveNameOf(account));
  }
}

export function followRenames(config: Config): void {
  for (const agent of config.agents) followAgent(config, agent);
  followMail(config);
}
