import fs from "node:fs";
import { codeOf } from "../errors.ts";
import { lazy } from "../memo.ts";

/** Linux's start time for a process, which tells it from a later one with the same id. Empty elsewhere. */
function birthOf(pid: number): string {
  try {
    const stat = fs.readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" ? "zombie" : (fields[19] ?? "");
  } catch {
    return "";
  }
}

/** Names this process in the files that it leaves, so that others can clear them once it is dead. */
export const processTag = lazy(() => `${process.pid}_${birthOf(process.pid)}`);

export function isRunning(tag: string): boolean {
  const [pid, birth] = tag.split("_");
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (codeOf(error) !== "EPERM") return false;
  }
  return birthOf(Number(pid)) === birth;
}
