/** When a note becomes private or a message is deleted, its text leaves the state folder. */

import fs from "node:fs";
import { ifExists, stampOf } from "../../base/files/read.ts";
import { digest } from "../../base/hash.ts";
import { remember } from "../../base/memo.ts";
import { createSieve } from "../../base/text/sieve.ts";
import { composed } from "../../base/text/strings.ts";
import type { Wording } from "../../base/text/wording.ts";
import { wordingOf, wordsIn } from "../../base/text/wording.ts";
import type { Redact } from "../../clean/redact.ts";
import { clearAnswers } from "../../model/cache.ts";
import { shortlistsIn } from "../../sources/archive/earlier.ts";
import type { PrivateNote } from "../../sources/notes/folder.ts";
import { splitFrontmatter } from "../../sources/notes/frontmatter.ts";
import { readNoteText } from "../../sources/notes/read.ts";
import { archiveIndexIn } from "../recall/archive-index.ts";
import type { Run } from "../run.ts";
import { valueTablesIn } from "./build.ts";
import { editKeptPayloads } from "./history.ts";

const CACHE_NAME = "purged";
/** Shorter lines are alike by chance. */
const FEWEST_WORDS = 4;
const GONE = "### (a note that is now private)\n";

/** Tells one state of a private note from another, without naming it. */
const keyOf = ({ file }: PrivateNote): string => digest(`${file}\n${ifExists(() => stampOf(fs.statSync(file)))}`);

/** Whether a title is that of the note, under any root above it. */
const isTitleOf = ({ place, file }: PrivateNote, title: string): boolean =>
  [place, composed(file)].some((absolute) => `/${absolute}`.endsWith(`/${title}`));

/** The note's lines, by which it is known under an earlier name, or where another note quotes a block of it. */
function wordingsOf({ file }: PrivateNote, redact: Redact): Wording[] {
  const lines = redact(splitFrontmatter(ifExists(() => readNoteText(file).text) ?? "").body).split("\n");
  // A Logseq block is quoted by its first line, however short.
  const isBlock = (index: number): boolean => lines.slice(index + 1, index + 4).some((line) => /^\s*id:: /.test(line));
  return lines
    .map(wordingOf)
    .filter((wording, index) => wordsIn(wording).length >= (isBlock(index) ? 1 : FEWEST_WORDS));
}

interface Purge {
  stateDir: string;
  /** The payloads that were just compiled. What they hold is not private. */
  current: string[];
  /** Whether the run read every agent's notes. */
  servesAll: boolean;
}

/** Takes the notes that are newly private, or were edited since, out of every cache and kept payload. */
export function purgePrivate({ stateDir, current, servesAll }: Purge, { cache, clean, sources }: Run): void {
  const notes = new Map([...sources.folders.privateNotes.values()].map((note) => [keyOf(note), note]));
  const done = new Set(cache.read<string[]>(CACHE_NAME));
  const fresh = [...notes].filter(([key]) => !done.has(key)).map(([, note]) => note);
  if (fresh.length === 0) return;

  clearAnswers(stateDir);
  // What this run has used is only of the notes that it may show.
  valueTablesIn(cache).prune();
  for (const note of fresh) sources.folders.forget(note);
  const sieve = createSieve(fresh.flatMap((note) => wordingsOf(note, clean.redact)));
  const stillShown = new Set(current.flatMap((payload) => payload.split("\n")));
  const isQuoted = (line: string): boolean =>
    !stillShown.has(line) && sieve(line).some((wording) => wordingOf(line).includes(wording));
  const verdicts = new Map<string, boolean>();
  editKeptPayloads(stateDir, ({ fromNote, text }) => {
    const lines = text.split("\n");
    // A note of the same name under another root is still shown as it was.
    const isPrivate =
      fromNote !== undefined && remember(verdicts, fromNote, () => fresh.some((note) => isTitleOf(note, fromNote)));
    if (isPrivate && !lines.every((line) => stillShown.has(line))) return GONE;
    return lines.filter((line) => !isQuoted(line)).join("\n");
  });
  cache.write(CACHE_NAME, [...new Set([...(servesAll ? [] : done), ...notes.keys()])]);
}

/** Takes deleted messages out of every cache and kept payload. */
export function purgeDeleted(stateDir: string, { cache, sources }: Run): void {
  const ids = sources.slack.channels.deleted();
  if (ids.length === 0) return;
  for (const table of [shortlistsIn(cache), archiveIndexIn(cache)]) table.prune();
  clearAnswers(stateDir);
  const deleted = new Set(ids);
  editKeptPayloads(stateDir, ({ fromMessage = "", text }) =>
    deleted.has(fromMessage) ? "(a message that was deleted)\n" : text,
  );
}
