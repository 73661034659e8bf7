import fs from "node:fs";
import path from "node:path";
import { causeOf, messageOf } from "../../base/errors.ts";
import { plural } from "../../base/text/strings.ts";
import { visible } from "../../clean/visible.ts";
import { type Account, pathOf } from "../../config/accounts.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { preflightAgent } from "../../runtimes/preflight-agent.ts";
import { collect } from "../../sources/index.ts";
import type { PrivateNote } from "../../sources/notes/folder.ts";
import { splitFrontmatter } from "../../sources/notes/frontmatter.ts";
import { readNoteText } from "../../sources/notes/read.ts";
import type { Builder } from "../compile/build.ts";
import { buildPayload } from "../compile/build.ts";
import type { Run } from "../run.ts";
import { type Check, fail, fromMessage, pass, warn } from "./check.ts";

const MOST_WARNINGS = 10;

/** Whether a folder can be written, or made. */
export function writable(name: string, folder: string): Check {
  let existing = folder;
  while (!fs.existsSync(existing)) existing = path.dirname(existing);
  try {
    fs.accessSync(`${existing}/.`, fs.constants.W_OK);
    return pass(name, `${folder} can be written.`);
  } catch (error) {
    return fromMessage(fail, name, `${existing}: ${causeOf(error)}`);
  }
}

function ownerOnly(name: string, file: string): Check[] {
  const isOpen = fs.existsSync(file) && fs.statSync(file).mode & 0o044;
  return isOpen ? [warn(name, `Other users can read ${file}.`, `Run: chmod go-rwx "${file}"`)] : [];
}

/** Only a sync reads an account, and its last report may be of another place. */
function accountPlace(account: Account, configFile: string): Check[] {
  const place = pathOf(account, configFile);
  const fix = "Check the account's `path`, that its drive is mounted, and that this program may read there.";
  return place && !fs.existsSync(place) ? [fail(`inbox:${account.name}`, `${place} was not found.`, fix)] : [];
}

export const sharedFileChecks = ({ file, stateDir, agents, inbox }: Config): Check[] => [
  pass("config", `${file} is valid, with ${plural(agents.length, "agent")}.`),
  writable("state", stateDir),
  ...ownerOnly("permissions", path.join(path.dirname(file), ".env")),
  ...ownerOnly("permissions", stateDir),
  ...inbox.accounts.flatMap((account) => accountPlace(account, file)),
];

/** Reads the agent's local sources as a compile would, and looks at the payload on disk. Also gives the payload's text. */
export async function agentFileChecks(
  agent: Agent,
  run: Run,
  builder: Builder,
  checkedElsewhere: string[],
): Promise<{ checks: Check[]; payload: string }> {
  const named = (what: string): string => `${agent.name}: ${what}`;
  const { fault, text, lines } = preflightAgent(agent, run.clock.now, run.clock.zone);
  const checks = [
    writable(named("output"), path.dirname(agent.output)),
    fault
      ? fail(named("payload"), fault.reason, fault.fix)
      : pass(named("payload"), lines[0]?.replace("boot-payload: the", "The") ?? ""),
    ...ownerOnly(named("permissions"), agent.output),
  ];
  try {
    const collected = await collect(agent, run);
    const isOurs = ({ source }: { source: string }): boolean => !checkedElsewhere.includes(source);
    // Slack has checks of its own too.
    const stale = collected.stale.filter(isOurs).filter(({ source }) => !source.startsWith("slack:"));
    const payload = buildPayload(agent, collected, builder);
    checks.push(
      ...stale.map(({ source, message }) => fromMessage(fail, named(source), message)),
      ...payload.warnings
        .filter(isOurs)
        .slice(0, MOST_WARNINGS)
        .map(({ source, path: file, message }) =>
          fromMessage(warn, named(source), file ? `${file}: ${message}` : message),
        ),
      ...(stale.length === 0 ? [pass(named("sources"), `${plural(collected.items.length, "item")} can be read.`)] : []),
    );
    return { checks, payload: text ?? payload.text };
  } catch (error) {
    return { checks: [...checks, fromMessage(fail, named("budget"), messageOf(error))], payload: text ?? "" };
  }
}

/** Names each note that is kept out only by a guess. The payload cannot, as that would tell the agent. */
export function guessedPrivateChecks(notes: Iterable<PrivateNote>): Check[] {
  const files = [...new Set([...notes].map(({ file }) => file))];
  return files
    .filter((file) => splitFrontmatter(visible(readNoteText(file).text)).isGuess)
    .map((file) =>
      warn(
        "private",
        `${file} is kept from every agent, because a line outside its frontmatter looks like a private flag.`,
        "If it is private, put `private: true` between two lines of --- at its top. If not, reword that line.",
      ),
    );
}
