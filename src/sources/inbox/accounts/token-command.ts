import { spawn } from "node:child_process";
import { Fault } from "../../../base/errors.ts";
import { within } from "../../../base/time/deadline.ts";
import type { SyncContext } from "../account.ts";

const LONGEST_OUTPUT = 64 * 1024;

/** Of the account's deadline. It ends a little sooner, so that the error names the command. */
const SHARE_OF_DEADLINE = 0.9;

type Command = string | string[];
type Context = Pick<SyncContext, "path" | "env" | "signal">;

export function fetchToken(command: Command, deadlineSeconds: number, context: Context): Promise<string> {
  const late = `\`tokenCommand\` gave no token within ${deadlineSeconds} s. Run it by hand: it may be waiting for a sign-in.`;
  return within(SHARE_OF_DEADLINE * deadlineSeconds * 1000, run(command, context), new Fault(late));
}

/** Runs the user's command beside the config. What it prints is never quoted, as any of it may be a secret. */
function run(command: Command, { path, env, signal }: Context): Promise<string> {
  const [program = "", ...args] = typeof command === "string" ? ["/bin/sh", "-c", command] : command;
  return new Promise((resolve, reject) => {
    const fail = (why: string): void =>
      reject(new Fault(`\`tokenCommand\` ${why}. Run it by hand: it must print the access token alone.`));
    // In a group of its own, so that the deadline also ends what a shell started.
    const child = spawn(program, args, { cwd: path("."), env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
    const stop = (): void => {
      child.stdout.destroy();
      if (child.pid && child.exitCode === null && child.signalCode === null) process.kill(-child.pid, "SIGKILL");
    };
    signal.addEventListener("abort", stop);
    let output = "";
    child.stdout.setEncoding("utf8").on("data", (chunk: string) => {
      output += chunk;
      if (output.length > LONGEST_OUTPUT) stop();
    });
    child.on("error", () =>
      fail("could not be started; a scheduled sync has a short PATH, so give the program's full path"),
    );
    child.on("close", (code) => {
      if (code !== 0) fail(code === null ? "was stopped" : `ended with exit code ${code}`);
      else if (/^\S+$/.test(output.trim())) resolve(output.trim());
      else fail(output.trim() === "" ? "printed nothing" : "printed more than one word");
    });
  });
}
