import fs from "node:fs";
import path from "node:path";
import { messageOf } from "../../base/errors.ts";
import { holderOf } from "../../base/files/lock.ts";
import { readText } from "../../base/files/read.ts";
import type { Config } from "../../config/schema.ts";
import { installation, renderUnits } from "../schedule/units.ts";
import { jobStatuses } from "../status/status.ts";
import { type Check, fail, fromMessage, pass, warn } from "./check.ts";

const INSTALL = "Run `boot-payload schedule install`.";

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
  const faults = Object.keys(renderUnits(config, target)).flatMap((name): Check[] => {
    const file = path.join(folder, name);
    const text = readText(file);
    if (text === undefined) return [fail("schedule", `The unit ${file} is missing.`, INSTALL)];
    const program = target.commandIn(text).slice(0, 2);
    const gone = program.find((word) => !fs.existsSync(word));
    if (gone) return [fail("schedule", `${name} starts ${gone}, which has moved.`, INSTALL)];
    const isCurrent = text === renderUnits(config, target, program)[name];
    return isCurrent ? [] : [warn("schedule", `${name} differs from what the config asks for.`, INSTALL)];
  });
  return faults.length > 0 ? faults : [pass("schedule", `The ${target.name} units are in ${folder}.`)];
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
