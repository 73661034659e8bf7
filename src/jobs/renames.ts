/** The state folder files things under an agent's name and a mailbox's place. When the config changes one, they follow. */

import fs from "node:fs";
import path from "node:path";
import { clockAt } from "../base/time/clock.ts";
import { isMailAccount } from "../config/accounts.ts";
import { type Config, RUNTIME_NAMES } from "../config/schema.ts";
import { Archives } from "../sources/archive/archives.ts";
import { Forgotten } from "../sources/forgotten/forgotten.ts";
import { readForgettings, saveForgetting } from "../sources/forgotten/record.ts";
import { archiveNameOf, labelOf, type Progress } from "../sources/inbox/history/archive.ts";
import { rosterOf, saveRoster } from "../sources/roster.ts";
import { baselineFolder } from "./guard/baseline.ts";

/** The folders of the state that have a file or a folder for each agent. */
const BY_AGENT = ["facts", "findings", "history", "outdated", "pairs", "read", "uses"];

function keepForgotten(stateDir: string, names: Record<string, string>): void {
  const renamed = (name: string): string => (Object.hasOwn(names, name) && names[name]) || name;
  for (const entry of readForgettings(stateDir).entries) {
    const followed = { ...entry, agent: entry.agent && renamed(entry.agent), archives: entry.archives?.map(renamed) };
    if (JSON.stringify(followed) !== JSON.stringify(entry)) saveForgetting(stateDir, followed);
  }
}

function moveFiled(config: Config, former: string, name: string): void {
  for (const folder of [...BY_AGENT.map((kind) => path.join(config.stateDir, kind)), baselineFolder(config)]) {
    for (const ending of ["", ".json"]) {
      const [from, to] = [path.join(folder, former + ending), path.join(folder, name + ending)];
      if (fs.existsSync(from) && !fs.existsSync(to)) fs.renameSync(from, to);
    }
  }
}

/** Archives of conversations follow their workspaces by themselves. */
function followAgents(config: Config): void {
  const { renames } = rosterOf(config);
  if (renames.size === 0) return;
  const archives = [...renames].flatMap((names) =>
    RUNTIME_NAMES.map((runtime) => names.map((name) => `conversations/${name} ${runtime}`)),
  );
  keepForgotten(config.stateDir, Object.fromEntries([...renames, ...archives]));
  for (const [former, name] of renames) moveFiled(config, former, name);
  // Last, so that the next run completes what a kill cut off.
  saveRoster(config);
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
  followAgents(config);
  followMail(config);
}
