import { realPath } from "../base/files/paths.ts";
import type { Agent } from "../config/schema.ts";
import { RUNTIMES } from "./index.ts";
import { wiredFiles } from "./journal.ts";

/**
 * The files that every runtime wired for an agent gives it by itself, or undefined when none is wired.
 * When in doubt there are none: twice is better than never.
 */
export function injectedFiles(agent: Agent, stateDir: string): string[] | undefined {
  try {
    const changed = wiredFiles(stateDir);
    const [first, ...others] = RUNTIMES.map((runtime) => runtime.injects(agent, changed)).filter(
      (files) => files !== undefined,
    );
    const inAll = first?.filter((file) =>
      others.every((files) => files.some((other) => realPath(other) === realPath(file))),
    );
    return inAll?.flatMap((file) => [file, realPath(file)]);
  } catch {
    // `doctor` reports settings that cannot be read.
    return [];
  }
}
