import { Fault } from "../../base/errors.ts";
import { runProgram } from "../../base/run-program.ts";
import { decode } from "../../base/text/decode.ts";
import {
  lastWords,
  MOST_MEGABYTES,
  notStarted,
  type Surroundings,
  tooLong,
  variablesFor,
  withHome,
} from "./program.ts";

/** What a command prints. */
export async function runCommand(command: string[], variables: string[], around: Surroundings): Promise<string[]> {
  const { cwd, signal, redact } = around;
  const env = variablesFor(variables, around.env);
  const { end, output, errors } = await runProgram(withHome(command), {
    cwd,
    env,
    signal,
    mostBytes: MOST_MEGABYTES * 2 ** 20,
  });
  if (end === "not started") throw notStarted(command);
  if (end === "too long") throw tooLong();
  if (end === 0) return [decode(output).text];
  const how = end === "stopped" ? "was stopped" : `ended with exit code ${end}`;
  throw new Fault(
    `${command[0]} ${how}. Run it by hand, and name the variables that it needs in \`env\`.${lastWords(errors.trim() || String(output), redact)}`,
  );
}
