import fs from "node:fs";
import path from "node:path";
import { listFolder } from "./read.ts";

const LONGEST_LOG = 1024 * 1024;

export const logFolder = (stateDir: string): string => path.join(stateDir, "logs");

/** launchd appends to its logs for ever. It holds them open, so they are cut in place. */
export function trimLogs(stateDir: string): void {
  for (const name of listFolder(logFolder(stateDir))) {
    const file = path.join(logFolder(stateDir), name);
    if (fs.statSync(file).size <= LONGEST_LOG) continue;
    const tail = fs.readFileSync(file).subarray(-LONGEST_LOG / 10);
    fs.writeFileSync(file, tail.subarray(tail.indexOf("\n") + 1));
  }
}
