/** Brings an archive up to date with what was read. */

import { groupBy, partition } from "../../base/maps.ts";
import { compareTs, lastActivity, type Post, timeOf } from "../archive/post.ts";
import type { Archive } from "../archive/store.ts";
import { WEEK, weekOf } from "../archive/week-file.ts";
import { isCopy, type Marks, type Read, type Session, type Utterance } from "./transcript.ts";

/** Status and running conversations are told of no more rewound turns than this. */
const MOST_TAKEN_BACK = 200;

export interface Progress {
  marks: Marks;
  /** What the marks rest on, as a JSON list whose second value is the workspace. When it changes, all transcripts are read again. */
  readFor: string;
  /** The timestamps of the latest turns that were taken back. */
  takenBack: string[];
}

type ToTurns = (said: Utterance[]) => Post[];

const endOf = ({ said, takenBack = [] }: Session): number =>
  [...said, ...takenBack].reduce((last, { time }) => Math.max(last, time), 0);

const lastUsedLast = (sessions: Session[]): Session[] =>
  sessions
    .map((session) => ({ session, end: endOf(session) }))
    .sort((a, b) => a.end - b.end)
    .map(({ session }) => session);

function put(archive: Archive, turns: Post[]): void {
  const answers = new Set(turns.flatMap(({ replies = [] }) => replies.map(({ ts }) => ts)));
  // A resumed session repeats a turn, and may leave out its answer. But no two turns have the same one.
  const isFree = ({ replies = [] }: Post): boolean => !replies.some(({ ts }) => answers.has(ts));
  archive.put(
    turns.toSorted((a, b) => lastActivity(a) - lastActivity(b)),
    (turn, stored) => ({ ...turn, replies: turn.replies ?? (isFree(stored) ? stored.replies : undefined) }),
  );
}

function erase(archive: Archive, gone: Set<string>): void {
  for (const week of groupBy(gone, (ts) => weekOf(timeOf(ts))).keys())
    archive.update(week, (posts) => posts.filter(({ ts }) => !gone.has(ts)));
}

/** A fork's copies count only where the archive lacks what they were made from. */
function missingOriginals(archive: Archive, copies: Utterance[], toTurns: ToTurns): Post[] {
  if (copies.length === 0) return [];
  const [from, to] = [copies[0]?.time ?? 0, copies.at(-1)?.saidBy ?? 0];
  const weeks = archive.weeks().filter((week) => Date.parse(week) + WEEK > from && Date.parse(week) <= to);
  const stored = new Set(weeks.flatMap((week) => archive.read(week)).map(({ text }) => text));
  return toTurns(copies).filter(({ text }) => !stored.has(text));
}

/** Gives what to record. A fork has no say in what it copied. Of other transcripts that share a turn, the one that was used last decides. */
export function takeIn(
  archive: Archive<Progress>,
  { sessions, marks }: Read,
  toTurns: ToTurns,
): Omit<Progress, "readFor"> {
  const before = archive.progress();
  const turns: Post[] = [];
  const gone = new Set<string>();
  const copies: Utterance[][] = [];
  for (const { said, takenBack = [], replaces = "" } of lastUsedLast(sessions)) {
    const [copied, own] = partition(said, isCopy);
    const fresh = toTurns(own);
    const undone = toTurns(takenBack.filter((one) => !isCopy(one))).map(({ ts }) => ts);
    for (const ts of [...undone, ...(before.marks?.[replaces]?.turns ?? [])]) gone.add(ts);
    for (const { ts } of fresh) gone.delete(ts);
    const mark = marks[replaces];
    if (mark) mark.turns = fresh.map(({ ts }) => ts);
    turns.push(...fresh);
    copies.push(copied);
  }
  const standing = turns.filter(({ ts }) => !gone.has(ts));
  erase(archive, gone);
  put(archive, standing);
  const isBack = new Set(standing.map(({ ts }) => ts));
  const takenBack = new Set([...(before.takenBack ?? []), ...gone].filter((ts) => !isBack.has(ts)));
  for (const copied of copies) {
    const missing = missingOriginals(archive, copied, toTurns).filter(({ ts }) => !takenBack.has(ts));
    put(archive, missing);
  }
  return { marks, takenBack: [...takenBack].sort(compareTs).slice(-MOST_TAKEN_BACK) };
}
