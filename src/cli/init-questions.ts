/** The questions of `init` on a terminal. Each offers what was found, and none is asked that a flag has answered. */

import fs from "node:fs";
import { resolvePath } from "../base/files/paths.ts";
import { offerOf } from "../jobs/init/advice.ts";
import { defaultName, type InitOptions, nameAndWorkspace } from "../jobs/init/new-agent.ts";
import { clientToOffer, isWorkspace, obsidianVaults, runtimesToOffer } from "../jobs/init/survey.ts";
import { isVault } from "../sources/notes/vault.ts";
import { isSlackExport } from "../sources/recognise.ts";
import { type Ask, isYes, withTerminal } from "./ask.ts";

const NONE = "none";

/** A terminal puts quotes around a folder that is dragged into it, or backslashes into its name. */
function typedPath(answer: string): string {
  if (fs.existsSync(resolvePath(".", answer))) return answer;
  return /^(["']).*\1$/.test(answer) ? answer.slice(1, -1) : answer.replace(/\\(.)/g, "$1");
}

/** Asks until the answer is none, the number of a choice, or a path with no `fault`. */
async function askPath(
  ask: Ask,
  question: string,
  choices: string[],
  fault: (place: string) => string | undefined,
): Promise<string | undefined> {
  const list = choices.map((choice, index) => `  ${index + 1}. ${choice}\n`).join("");
  let answer = await ask(list + question, choices.length > 0 ? "1" : NONE);
  while (answer !== NONE) {
    const place = resolvePath(".", choices[Number(answer) - 1] ?? typedPath(answer));
    const wrong = fs.existsSync(place) ? fault(place) : "does not exist";
    if (!wrong) return place;
    answer = await ask(`${place} ${wrong}. Try again`, NONE);
  }
  return undefined;
}

async function askAgent(ask: Ask, base: string, flags: InitOptions): Promise<InitOptions> {
  const offered = [base, process.cwd()].find(isWorkspace);
  const fresh = `a new folder in ${base}`;
  const question = offered
    ? "This looks like an agent's workspace. Press Enter to use it, or name another"
    : "The agent's workspace";
  const answer = flags.workspace ?? (await ask(question, offered ?? fresh));
  const workspace = answer === fresh ? undefined : resolvePath(".", typedPath(answer));
  const agent = flags.agent ?? (await ask("The agent's name", defaultName(workspace)));
  return { agent, workspace };
}

async function askAll(ask: Ask, base: string, flags: InitOptions): Promise<InitOptions> {
  const options = { ...flags, ...(flags.from ? {} : await askAgent(ask, base, flags)), wasAsked: true };
  const vaults = [...new Set([...[base, process.cwd()].filter(isVault), ...obsidianVaults()])];
  const forVault =
    vaults.length > 0
      ? `Notes to read: one of the vaults above, another folder, or "${NONE}"`
      : "A vault or folder of notes";
  options.vault ??= await askPath(ask, forVault, vaults, (place) =>
    fs.statSync(place).isDirectory() ? undefined : "is not a folder",
  );
  options.slackExport ??= await askPath(ask, "A Slack export, as a folder or a .zip", [], (place) =>
    isSlackExport(place) ? undefined : "is not a Slack export",
  );
  const runtimes = flags.from || flags.runtime ? [] : runtimesToOffer(nameAndWorkspace(base, options));
  while (runtimes.length > 1 && !runtimes.includes(options.runtime ?? ""))
    options.runtime = await ask(`The agent's runtime (found: ${runtimes.join(", ")})`, runtimes[0] ?? "");
  const client = flags.model ? undefined : clientToOffer(options.runtime);
  if (client && isYes(await ask(`${offerOf(client)}\nLet it? (yes or no)`, "no"))) options.model = client;
  return options;
}

/** `base` is the folder of the new config. */
export const askForInit = (base: string, flags: InitOptions): Promise<InitOptions> =>
  withTerminal("Cancelled. Nothing was written.", (ask) => askAll(ask, base, flags));
