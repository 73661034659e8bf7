/** Runs a program that the config names. */

import { spawn } from "node:child_process";

/** Enough for the last words of a program that failed. */
const ERROR_CHARS = 4000;

export type Env = Record<string, string | undefined>;

interface Options {
  cwd: string;
  env: Env;
  /** Ends the program, and all that it started. */
  signal: AbortSignal;
  mostBytes: number;
}

export interface Ran {
  /** Its exit code, or why it has none. */
  end: number | "not started" | "stopped" | "too long";
  output: Buffer;
  /** The end of its standard error. */
  errors: string;
}

export function runProgram([program = "", ...args]: string[], { cwd, env, signal, mostBytes }: Options): Promise<Ran> {
  return new Promise((resolve) => {
    const child = spawn(program, args, { cwd, env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
    const parts: Buffer[] = [];
    let [size, errors] = [0, ""];
    const finish = (end: Ran["end"]): void => {
      signal.removeEventListener("abort", abort);
      resolve({ end, output: Buffer.concat(parts), errors });
    };
    const stop = (why: Ran["end"]): void => {
      if (child.pid && child.exitCode === null && child.signalCode === null) process.kill(-child.pid, "SIGKILL");
      child.stdout.destroy();
      child.stderr.destroy();
      finish(why);
    };
    const abort = (): void => stop("stopped");
    signal.addEventListener("abort", abort);
    child.stdout.on("data", (part: Buffer) => {
      size += part.length;
      if (size > mostBytes) stop("too long");
      else parts.push(part);
    });
    child.stderr.setEncoding("utf8").on("data", (part: string) => {
      errors = (errors + part).slice(-ERROR_CHARS);
    });
    child.on("error", () => finish("not started"));
    // A helper that it leaves running, such as an SSH master, may keep standard error open.
    const outputEnded = new Promise((ended) => child.stdout.on("close", ended));
    child.on("exit", async (code) => {
      await outputEnded;
      setImmediate(() => finish(code ?? "stopped"));
    });
  });
}
