import fs from "node:fs";
import path from "node:path";
import { stampOf } from "../../base/files/read.ts";
import { MINUTE } from "../../base/time/zone.ts";
import { findAgent, loadConfig } from "../../config/load.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { logOf } from "../../sources/feedback/entry.ts";
import { recordFolder } from "../../sources/forgotten/record.ts";
import { scopeOf } from "../../sources/notes/scope.ts";
import { everythingIn, walk } from "../../sources/notes/walk.ts";
import { gatherKnowledge, type Knowledge } from "./knowledge.ts";

/** The user's own sources, an export, transcripts and the date can change with no file to show it. */
const MAX_AGE = 5 * MINUTE;

export interface View {
  config: Config;
  agent: Agent;
  knowledge(): Promise<Knowledge>;
}

/** The files that an agent's knowledge comes from, and their folders, whose times show what is added or removed. */
function watchedBy(agent: Agent, config: Config): string[] {
  const others = [
    path.join(agent.workspace, "memory"),
    ...agent.dailyNotes.dirs,
    config.inbox.dir,
    path.join(config.stateDir, "cache/slack"),
    path.join(config.stateDir, "cache/sources"),
    path.join(config.stateDir, "archive"),
  ];
  const scopes = [...agent.docs.map(scopeOf), ...others.map((root) => everythingIn(root, agent.followSymlinks))];
  const settings = [
    ".obsidian/app.json",
    ".obsidian/templates.json",
    ".obsidian/daily-notes.json",
    "logseq/config.edn",
  ];
  const paths = scopes.flatMap((scope) => {
    const settingsIn = (vault: string): string[] => settings.map((file) => path.join(scope.root, vault, file));
    const always = [scope.root, ...settingsIn("")];
    try {
      const { files, folders, vaults } = walk(scope);
      return [...always, ...vaults.flatMap(settingsIn), ...folders, ...files.map(({ file }) => file)];
    } catch {
      return always;
    }
  });
  return [
    ...paths,
    recordFolder(config.stateDir),
    path.join(agent.workspace, "MEMORY.md"),
    ...config.agents.map(({ workspace }) => logOf(workspace)),
  ];
}

function stampAt(file: string): number {
  try {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    return stats ? stampOf(stats) : 0;
  } catch {
    return -1;
  }
}

/** Gives a function that says whether any of the files has changed since now. A file watcher could report an edit too late. */
function snapshot(files: string[]): () => boolean {
  const stamps = files.map(stampAt);
  return () => files.some((file, index) => stampAt(file) !== stamps[index]);
}

/** An agent's config and knowledge as they are at each call, read again only after a change. */
export function liveView(first: Config, name: string, now?: number): () => Promise<View> {
  const configFiles = [first.file, path.join(path.dirname(first.file), ".env")];
  let loaded = { config: first, changed: snapshot(configFiles) };
  let held: { config: Config; at: number; changed(): boolean; knowledge: Promise<Knowledge> } | undefined;
  return async () => {
    if (loaded.changed()) loaded = { changed: snapshot(configFiles), config: await loadConfig(first.file) };
    const { config } = loaded;
    const agent = findAgent(config, name);
    const knowledge = (): Promise<Knowledge> => {
      if (held?.config !== config || Date.now() - held.at > MAX_AGE || held.changed()) {
        held = {
          config,
          at: Date.now(),
          changed: snapshot(watchedBy(agent, config)),
          knowledge: gatherKnowledge(config, agent, now),
        };
      }
      return held.knowledge;
    };
    return { config, agent, knowledge };
  };
}
