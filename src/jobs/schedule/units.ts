import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Fault, UsageFault } from "../../base/errors.ts";
import { writeAtomic } from "../../base/files/atomic.ts";
import { selfCommand } from "../../base/files/install.ts";
import { SCHEDULED } from "../../base/files/job-record.ts";
import { logFolder } from "../../base/files/logs.ts";
import { makePrivateFolder } from "../../base/files/out-of-git.ts";
import { listFolder, readText } from "../../base/files/read.ts";
import { readDisposable, writeState } from "../../base/files/state.ts";
import { shellCommand } from "../../base/text/shell.ts";
import { systemZone } from "../../base/time/zone.ts";
import { placeOfConfig } from "../../config/read.ts";
import type { Config } from "../../config/schema.ts";
import { jobsOf, timeLimitSeconds } from "./jobs.ts";
import { launchd } from "./launchd.ts";
import { networkForUnits, proxyAdvice } from "./network.ts";
import { systemd } from "./systemd.ts";
import type { Answer, Target } from "./target.ts";

export const TARGETS = { launchd, systemd };

export const nativeTarget = (): Target => (process.platform === "darwin" ? launchd : systemd);

/** The unit files of every configured job, by name. */
export function renderUnits(
  config: Config,
  target: Target,
  program: string[] = selfCommand(),
  network = networkForUnits(),
): Record<string, string> {
  if (/\p{Cc}/u.test([...program, config.file, config.stateDir].join())) {
    throw new UsageFault("A unit cannot hold a path with a line break or another control character. Move the config.");
  }
  const files = jobsOf(config).map((job) =>
    target.render({
      job,
      prefix: config.schedule.name,
      command: [...program, ...job.args, "--config", config.file],
      workingDirectory: path.dirname(config.file),
      environment: { [SCHEDULED]: "1", ...network },
      logFile: path.join(logFolder(config.stateDir), `${job.name}.log`),
      timezone: config.timezone,
      timeoutSeconds: timeLimitSeconds(config),
    }),
  );
  return Object.assign({}, ...files);
}

/** The config that a unit file runs with. A timer's is its service's. */
function configOf(file: string, target: Target): string | undefined {
  const given = target.commandIn(readText(file.replace(/\.timer$/, ".service")) ?? "").at(-1);
  return given && placeOfConfig(path.resolve(given));
}

/** The files in a folder that belong to this config, whatever jobs it had when they were written. */
function unitsIn(folder: string, config: Config, target: Target): string[] {
  const names = listFolder(folder).filter(
    (name) => name.includes(config.schedule.name) && /\.(?:plist|service|timer)$/.test(name),
  );
  return names.map((name) => path.join(folder, name)).filter((file) => configOf(file, target) === config.file);
}

const recordFile = (config: Config): string => path.join(config.stateDir, "schedule.json");

/** Where units were installed, by the record of it or else by what lies in the usual folders. */
export function installation(config: Config): { target: Target; folder: string } | undefined {
  const record = readDisposable<{ target: keyof typeof TARGETS; folder: string }>(recordFile(config));
  if (record) return { target: TARGETS[record.target], folder: record.folder };
  const usual = Object.values(TARGETS).map((target) => ({ target, folder: target.folder() }));
  return usual.find(({ target, folder }) => unitsIn(folder, config, target).length > 0);
}

export function runCommand([program = "", ...args]: string[]): Answer {
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: "utf8", timeout: 30_000 });
  return error
    ? { status: null, stdout: "", stderr: error.message }
    : { status, stdout: stdout.trim(), stderr: stderr.trim() };
}

/** Runs a command, and gives the reason when it fails. */
function attempt(command: string[]): string | undefined {
  const { status, stderr } = runCommand(command);
  return status === 0 ? undefined : stderr || `exit code ${status}`;
}

export function writeUnits(units: Record<string, string>, folder: string): string[] {
  const writes = Object.entries(units).map(([name, data]) => ({ file: path.resolve(folder, name), data, mode: 0o644 }));
  writeAtomic(...writes);
  return writes.map(({ file }) => file);
}

/** Stops and deletes this config's units. With `out`, it only deletes them there. */
export function uninstall(config: Config, target: Target, out?: string): string[] {
  const folder = path.resolve(out ?? target.folder());
  const files = unitsIn(folder, config, target);
  // A job that is not loaded cannot be stopped, and need not be.
  if (!out) target.unload(files).forEach(attempt);
  for (const file of files) fs.rmSync(file);
  if (installation(config)?.folder === folder) fs.rmSync(recordFile(config), { force: true });
  return files;
}

/** Writes and starts the units, in place of any earlier ones. With `out`, it only writes them there. */
export async function install(config: Config, target: Target, out?: string): Promise<string[]> {
  const folder = path.resolve(out ?? target.folder());
  const units = renderUnits(config, target);
  for (const file of Object.keys(units).map((name) => path.join(folder, name))) {
    const owner = configOf(file, target);
    if (owner && owner !== config.file && fs.existsSync(owner)) {
      throw new Fault(`${file} belongs to ${owner}. Uninstall that, or set another schedule.name in this config.`);
    }
  }
  uninstall(config, target, out);
  const files = writeUnits(units, folder);
  makePrivateFolder(config.stateDir);
  fs.mkdirSync(logFolder(config.stateDir), { recursive: true, mode: 0o700 });
  writeState(recordFile(config), { target: target.name, folder });
  for (const command of out ? [] : target.load(files)) {
    // A bootstrap just after a bootout can fail once.
    const failure = attempt(command) && (await sleep(1000).then(() => attempt(command)));
    if (failure)
      throw new Fault(
        `The units are in ${folder}, but \`${shellCommand(command)}\` failed: ${failure}. Run that in a login session, or use \`boot-payload daemon\`.`,
      );
  }
  return files;
}

/** What the user should know for the units to work. */
export function adviceFor(config: Config, target: Target): string[] {
  const dotEnv = readText(path.join(path.dirname(config.file), ".env")) ?? "";
  const advice = [
    config.secrets.some((secret) => !dotEnv.includes(secret)) &&
      "Units hold no secrets and do not see your shell's. Put them in the .env beside the config.",
    proxyAdvice(config),
    target === systemd && "To keep running while you are logged out: loginctl enable-linger",
    target === launchd &&
      config.timezone !== systemZone() &&
      `launchd keeps the system's time (${systemZone()}), not ${config.timezone}.`,
  ];
  return advice.filter((line) => typeof line === "string");
}
