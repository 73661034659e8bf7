import fs from "node:fs";
import path from "node:path";
import { makePrivateFolder } from "../../base/files/out-of-git.ts";
import { realPath } from "../../base/files/paths.ts";
import { readState, writeState } from "../../base/files/state.ts";
import { sha256 } from "../../base/hash.ts";
import { decode } from "../../base/text/decode.ts";
import { changedLines } from "../../base/text/diff.ts";
import { formatNumber } from "../../base/text/strings.ts";
import { createRedact } from "../../clean/redact.ts";
import { selectAgents } from "../../config/load.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { LIMITS } from "../../runtimes/limits.ts";
import { formerAgent, straysOf } from "../../runtimes/wirings.ts";
import { baselineFolder } from "./baseline.ts";
import { namesOf } from "./watched.ts";

const WRITE_BITS = 0o222;

interface Seen {
  sha256: string;
  /** Redacted, and kept to show a difference. */
  text: string;
  mode: number;
  /** Where it leads, when it is a symbolic link. */
  link?: string;
}

/** By path as the config spells it. Null for a file that was not there, as adding one is a change too. */
type Baseline = Record<string, Seen | null>;

export interface Drift {
  agent: string;
  file: string;
  change: "changed" | "replaced" | "removed" | "added";
  diff: string[];
}

const baselineFile = (config: Config, { name }: Agent): string => path.join(baselineFolder(config), `${name}.json`);

function look(config: Config, file: string): Seen | null {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) return null;
  const bytes = fs.readFileSync(file);
  const text =
    bytes.includes(0) && !/^(?:\xFF\xFE|\xFE\xFF)/.test(bytes.toString("latin1", 0, 2))
      ? ""
      : createRedact(config.secrets)(decode(bytes).text);
  return {
    sha256: sha256(bytes),
    text,
    mode: stats.mode & 0o7777,
    link: fs.lstatSync(file).isSymbolicLink() ? realPath(file) : undefined,
  };
}

/** Records the files as they are now, and makes them read-only. Gives their paths. */
export function lock(config: Config, agent: Agent): string[] {
  const earlier = readState<Baseline>(baselineFile(config, agent));
  const baseline: Baseline = {};
  for (const name of namesOf(config, agent)) {
    const seen = look(config, path.resolve(agent.workspace, name));
    // Locking twice must not forget the mode to go back to.
    baseline[name] = seen && {
      ...seen,
      mode: seen.mode & WRITE_BITS ? seen.mode : (earlier?.[name]?.mode ?? seen.mode),
    };
  }
  makePrivateFolder(path.dirname(baselineFile(config, agent)));
  writeState(baselineFile(config, agent), baseline);
  return setModes(agent, baseline, (mode) => mode & ~WRITE_BITS);
}

/** The watched files that nobody may write. With no record of them, as after a move to another machine, those are unlocked. */
function readOnlyFiles(config: Config, agent: Agent): Baseline {
  const all = namesOf(config, agent).map((name) => [name, look(config, path.resolve(agent.workspace, name))] as const);
  return Object.fromEntries(all.filter(([, seen]) => seen && !seen.link && !(seen.mode & WRITE_BITS)));
}

/** The config's agents, and those that are only still wired, as locked wiring cannot be taken out. */
export function agentsToUnlock(config: Config, names: string[] | undefined): Agent[] {
  const former = straysOf(config)
    .filter(({ name }) => !config.agents.some((agent) => agent.name === name))
    .map((stray) => [stray.name, formerAgent(stray, config)] as const);
  const chosen = selectAgents({ ...config, agents: [...config.agents, ...new Map(former).values()] }, names);
  const heirOf = ({ workspace }: Agent): Agent | undefined =>
    config.agents.find((agent) => realPath(agent.workspace) === workspace);
  return [...new Set(chosen.map((agent) => (config.agents.includes(agent) ? agent : (heirOf(agent) ?? agent))))];
}

export function unlock(config: Config, agent: Agent): string[] {
  const baseline = readState<Baseline>(baselineFile(config, agent)) ?? readOnlyFiles(config, agent);
  const files = setModes(agent, baseline, (mode) => mode | 0o200);
  fs.rmSync(baselineFile(config, agent), { force: true });
  return files;
}

function setModes({ workspace }: Agent, baseline: Baseline, modeOf: (mode: number) => number): string[] {
  return Object.entries(baseline).flatMap(([name, seen]) => {
    const file = path.resolve(workspace, name);
    // A link that has taken a file's place may lead to something that is not ours to touch.
    if (!seen || !fs.existsSync(file) || (fs.lstatSync(file).isSymbolicLink() && realPath(file) !== seen.link))
      return [];
    fs.chmodSync(file, modeOf(seen.mode));
    return [file];
  });
}

function changeOf(before: Seen | null, now: Seen | null): Drift["change"] | undefined {
  if (!before || !now) return before ? "removed" : now ? "added" : undefined;
  if (before.link !== now.link) return "replaced";
  if (before.sha256 !== now.sha256) return "changed";
  return now.mode & WRITE_BITS ? "replaced" : undefined;
}

export interface Checked {
  /** Whether any file is. */
  locked: boolean;
  drift: Drift[];
  warnings: string[];
}

export function check(config: Config, agent: Agent): Checked {
  const baseline = readState<Baseline>(baselineFile(config, agent));
  const drift: Drift[] = [];
  const warnings: string[] = [];
  for (const name of new Set([...namesOf(config, agent), ...Object.keys(baseline ?? {})])) {
    const file = path.resolve(agent.workspace, name);
    const isInLockedFolder = Object.keys(baseline ?? {}).some(
      (folder) => folder.endsWith("/") && name.startsWith(folder),
    );
    const [before, now] = [isInLockedFolder ? (baseline?.[name] ?? null) : baseline?.[name], look(config, file)];
    const change = before === undefined ? undefined : changeOf(before, now);
    if (change)
      drift.push({ agent: agent.name, file, change, diff: changedLines(before?.text ?? "", now?.text ?? "") });
    if (before === undefined && (baseline ? now || agent.guard.files.includes(name) : now && !(now.mode & WRITE_BITS)))
      warnings.push(
        `${file} is not watched, as it was ${baseline ? "listed after the lock" : "locked for another agent"}. Run \`boot-payload guard lock\`.`,
      );
    if (!now && !change && agent.guard.files.includes(name))
      warnings.push(`${file} does not exist. Check guard.files.`);
    const most = name === "USER.md" ? LIMITS.openclaw.userFileChars : LIMITS.openclaw.fileChars;
    if (now && name.endsWith(".md") && now.text.length > most) {
      warnings.push(
        `${file} has grown large: ${formatNumber(now.text.length)} characters, where some runtimes cut at ${formatNumber(most)}. Move its facts into notes.`,
      );
    }
  }
  return { locked: Object.values(baseline ?? {}).some(Boolean), drift, warnings };
}

export const describeDrift = ({ file, change }: Drift): string =>
  `${file} was ${change} since it was locked. See \`boot-payload guard check\`; restore it, or accept it with \`guard lock\`.`;
