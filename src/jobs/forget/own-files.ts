/** Finds the user's own files that hold the words. None is ever edited. */

import fs from "node:fs";
import path from "node:path";
import { linesOf } from "../../base/files/lines.ts";
import { isInside } from "../../base/files/paths.ts";
import { isNote } from "../../base/item.ts";
import { decode } from "../../base/text/decode.ts";
import { type Finder, stringsIn } from "../../base/text/phrase.ts";
import { pathOf } from "../../config/accounts.ts";
import type { Agent, Config } from "../../config/schema.ts";
import type { Progress } from "../../sources/conversations/store.ts";
import { logOf } from "../../sources/feedback/entry.ts";
import { ownFilesIn } from "../../sources/inbox/store.ts";
import { everythingIn, walk } from "../../sources/notes/walk.ts";
import { payloadFilesOf } from "../compile/payload-files.ts";
import type { Run } from "../run.ts";
import { unescaped } from "./place.ts";

/** A mail in a Maildir has no extension of this kind. */
const TEXT = /\.(?:md|markdown|org|txt|canvas|html?|csv|jsonl?|eml)$|\/(?:cur|new)\/[^/]+$/i;
const LARGEST = 64 * 1024 * 1024;

/** What cannot be read is for a compile to report, and must not keep anything else from being erased. */
function unlessUnreadable<Found>(read: () => Found[]): Found[] {
  try {
    return read();
  } catch {
    return [];
  }
}

function filesIn(place: string): string[] {
  const stats = fs.statSync(place, { throwIfNoEntry: false });
  return stats?.isDirectory() ? walk(everythingIn(place)).files.map(({ file }) => file) : stats ? [place] : [];
}

function textHolds(file: string, holds: Finder): boolean {
  if (file.endsWith(".jsonl.zst")) {
    for (const { bytes = "" } of linesOf(file, LARGEST)) if (holds(unescaped(bytes.toString()))) return true;
    return false;
  }
  const stats = TEXT.test(file) ? fs.statSync(file, { throwIfNoEntry: false }) : undefined;
  if (!stats?.isFile() || stats.size > LARGEST) return false;
  const { text } = decode(fs.readFileSync(file));
  return holds(/\.(?:jsonl?|canvas)$/i.test(file) ? unescaped(text) : text);
}

/** As the agents read them, which takes in PDFs, and lines that one note takes from another. */
function notesHolding(agents: Agent[], { sources: { notes, workspaces } }: Run, holds: Finder): string[] {
  return agents
    .flatMap((agent) =>
      [notes.collectReference, workspaces.collect, notes.collectDaily].flatMap((read) =>
        unlessUnreadable(() => read(agent).items),
      ),
    )
    .filter(isNote)
    .filter(({ title, text, brief, moreProperties }) => stringsIn([title, text, brief, moreProperties]).some(holds))
    .flatMap(({ place }) => place ?? []);
}

function transcriptsOf({ sources }: Run): string[] {
  return sources.archives
    .names("conversations")
    .flatMap((name) => Object.entries(sources.archives.progressOf<Progress>("conversations", name).marks ?? {}))
    .flatMap(([file, { foreign }]) => (path.isAbsolute(file) && !foreign ? [file] : []));
}

/** `notes` are those that an agent reads. `others` are private notes, transcripts, exports, mail and the like. */
export function ownFilesHolding(
  config: Config,
  agents: Agent[],
  run: Run,
  holds: Finder,
): { notes: string[]; others: string[] } {
  const notes = new Set(notesHolding(agents, run, holds));
  const places = [
    ...agents.flatMap(({ workspace, docs, dailyNotes }) => [
      path.join(workspace, "memory"),
      ...docs.map(({ root }) => root),
      ...dailyNotes.dirs,
    ]),
    ...config.inbox.accounts.flatMap((account) => pathOf(account, config.file) ?? []),
    ...[config.inbox.dir, config.slack.export ?? []].flat(),
    ...transcriptsOf(run),
  ];
  const ours = new Set([
    ...config.agents.flatMap((agent) => [logOf(agent.workspace), ...payloadFilesOf(agent)]),
    ...ownFilesIn(config.inbox.dir),
  ]);
  const others = [...new Set([...new Set(places)].flatMap((place) => unlessUnreadable(() => filesIn(place))))]
    .filter((file) => !notes.has(file) && !ours.has(file) && !isInside(config.stateDir, file))
    .flatMap((file) => unlessUnreadable(() => (textHolds(file, holds) ? [file] : [])));
  return { notes: [...notes].sort(), others: others.sort() };
}
