import { Fault } from "../../../base/errors.ts";
import { runProgram } from "../../../base/run-program.ts";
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
async function run(command: Command, { path, env, signal }: Context): Promise<string> {
  const program = typeof command === "string" ? ["/bin/sh", "-c", command] : command;
  const { end, output } = await runProgram(program, { cwd: path("."), env, signal, mostBytes: LONGEST_OUTPUT });
  const failure = (why: string): Fault =>
    new Fault(`\`tokenCommand\` ${why}. Run it by hand: it must print the access token alone.`);
  if (end === "not started")
    throw failure("could not be started; a scheduled sync has a short PATH, so give the program's full path");
  if (end !== 0) throw failure(typeof end === "number" ? `ended with exit code ${end}` : "was stopped");
  const token = String(output).trim();
  if (!/^\S+$/.test(token)) throw failure(token === "" ? "printed nothing" : "printed more than one word");
  return token;
}
