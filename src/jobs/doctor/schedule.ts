import fs from "node:fs";
import path from "node:path";
import { messageOf } from "../../base/errors.ts";
import { holderOf } from "../../base/files/lock.ts";
import { readText } from "../../base/files/read.ts";
import type { Config } from "../../config/schema.ts";
import { networkForUnits, proxyAdvice } from "../schedule/network.ts";
import type { Target } from "../schedule/target.ts";
import { installation, renderUnits, runCommand } from "../schedule/units.ts";
import { jobStatuses } from "../status/status.ts";
import { type Check, fail, fromMessage, pass, warn } from "./check.ts";

const INSTALL = "Run `boot-payload schedule install`.";
const OR_DAEMON =
  "If that cannot work here, run `boot-payload schedule uninstall` and keep `boot-payload daemon` running.";

/** Units that lie in their folder do nothing until the scheduler has loaded them. */
function schedulerChecks(target: Target, folder: string, names: string[], daemon: number | undefined): Check[] {
  const standing = target.ask(names, runCommand);
  if ("unknown" in standing) {
    const message = `The units are in ${folder}, but ${target.name} could not be asked whether they run: ${standing.unknown}`;
    return [warn("schedule", message, "Run `boot-payload doctor` in a login session, or use `boot-payload daemon`.")];
  }
  const failures = standing.failed.map(({ unit, how, log, retry }) =>
    fail("schedule", `The last run of ${unit} ended with ${how}.`, `See ${log}. Mend that, and run \`${retry}\`.`),
  );
  if (standing.idle.length === 0)
    return failures.length > 0 ? failures : [pass("schedule", `${target.name} runs the units in ${folder}.`)];
  // Units that were written to another folder may be loaded for the whole system, where we do not look.
  const isCertain = folder === target.folder() && !daemon;
  return [
    (isCertain ? fail : warn)("schedule", `${standing.idle.join(", ")}.`, `${INSTALL} ${OR_DAEMON}`),
    ...failures,
  ];
}

function unitChecks(config: Config): Check[] {
  const installed = installation(config);
  const daemon = holderOf(config.stateDir, "daemon");
  if (!installed) {
    return [
      daemon
        ? pass("schedule", `The daemon runs, as process ${daemon}.`)
        : warn("schedule", "Nothing compiles on a timer.", `${INSTALL} Or keep \`boot-payload daemon\` running.`),
    ];
  }
  const { target, folder } = installed;
  const names = Object.keys(renderUnits(config, target));
  const faults = names.flatMap((name): Check[] => {
    const file = path.join(folder, name);
    const text = readText(file);
    if (text === undefined) return [fail("schedule", `The unit ${file} is missing.`, INSTALL)];
    const program = target.commandIn(text).slice(0, 2);
    const gone = program.find((word) => !fs.existsSync(word));
    if (gone) return [fail("schedule", `${name} starts ${gone}, which has moved.`, INSTALL)];
    // This shell may lack a proxy that the one which installed them had.
    const isCurrent =
      text === renderUnits(config, target, program, { ...target.environmentIn(text), ...networkForUnits() })[name];
    return isCurrent
      ? []
      : [
          warn(
            "schedule",
            `${name} differs from what the config, and this shell's proxy and certificate, ask for.`,
            INSTALL,
          ),
        ];
  });
  const advice = proxyAdvice(config);
  if (advice) faults.push(fromMessage(fail, "schedule", advice));
  if (faults.some(({ ok }) => !ok)) return faults;
  const asked = schedulerChecks(target, folder, names, daemon);
  return [...faults, ...asked.filter(({ status }) => faults.length === 0 || status !== "ok")];
}

export function scheduleChecks(config: Config, now: number): Check[] {
  try {
    const jobs = jobStatuses(config, now).flatMap(({ job, faults }) =>
      faults.map((fault) => fromMessage(fail, `job ${job}`, fault)),
    );
    return [...unitChecks(config), ...jobs];
  } catch (error) {
    return [fromMessage(fail, "schedule", messageOf(error))];
  }
}
