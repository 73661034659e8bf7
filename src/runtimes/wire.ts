import { readText } from "../base/files/read.ts";
import { groupBy } from "../base/maps.ts";
import { shellQuote } from "../base/text/shell.ts";
import type { Agent, Config } from "../config/schema.ts";
import { changesOf } from "./changes.ts";
import { type Edit, editLink, editText, removeFolders } from "./edits.ts";
import { runtimeNamed } from "./index.ts";
import { readJournal, saveJournal, takeMoved } from "./journal.ts";
import type { Change } from "./runtime.ts";

export interface WireOptions {
  runtime: string;
  strict?: boolean;
  dryRun?: boolean;
  remove?: boolean;
}

export interface Wired {
  changes: { file: string; action: Edit["action"]; what: string[] }[];
  /** What only the user can do. */
  remaining: string[];
}

/** A settings file has room for one agent's hooks. Two agents can share one, through a link or a workspace. */
function displaced(changes: Change[], others: Agent[]): string[] {
  const files = new Set(changes.filter(({ kind }) => kind === "hook").map(({ file }) => file));
  return [...files].flatMap((file) =>
    others
      .filter(({ output }) => readText(file)?.includes(JSON.stringify(`--payload ${shellQuote(output)}`).slice(1, -1)))
      .map(
        ({ name }) =>
          `${file} served ${name}, which now has no hooks. Give each agent a file of its own, and wire ${name} again.`,
      ),
  );
}

/** Connects an agent's payload to a runtime, or takes that back. Nothing is written unless every file can be. */
export function wire(config: Config, agent: Agent, options: WireOptions): Wired {
  const runtime = runtimeNamed(options.runtime);
  const { strict = false, remove = false } = options;
  const { changes, remaining } = runtime.plan(agent, { configFile: config.file, strict, removes: remove });
  remaining.unshift(
    ...displaced(
      changes,
      config.agents.filter(({ name }) => name !== agent.name),
    ),
  );
  const journal = readJournal(config.stateDir);
  const known = JSON.stringify(journal);
  const planned = [...groupBy(changes, (change) => change.file)].map(([file, own]) => {
    journal[file] ??= takeMoved(journal, file, agent.workspace) ?? { made: [], settings: {} };
    if (own[0]?.kind === "link") return editLink(file, own[0].target, journal[file], remove);
    return editText(
      file,
      [
        ...own.filter((change) => change.kind !== "link"),
        ...(remove ? changesOf(agent.name, file, journal[file], own) : []),
      ],
      journal[file],
      agent,
      remove,
    );
  });
  const edits = planned.filter(({ what }) => what.length > 0);

  if (!options.dryRun) {
    const deleted = edits.filter(({ action }) => action === "delete").map(({ file }) => file);
    const kept = Object.fromEntries(Object.entries(journal).filter(([file]) => !deleted.includes(file)));
    if (JSON.stringify(kept) !== known && (edits.length > 0 || known !== "{}")) saveJournal(config.stateDir, kept);
    for (const edit of edits) edit.save();
    for (const file of deleted) removeFolders(file, journal[file]);
  }
  return {
    changes: edits.map(({ file, what, action }) => ({ file, what, action })),
    remaining: remove ? [] : remaining,
  };
}
