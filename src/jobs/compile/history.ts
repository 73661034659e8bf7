import fs from "node:fs";
import path from "node:path";
import { listFolder } from "../../base/files/read.ts";
import { readDisposable, readStored, writeState } from "../../base/files/state.ts";
import { DAY } from "../../base/time/zone.ts";
import type { Payload } from "../../payload/assemble.ts";
import { sizeOf } from "../../payload/size.ts";
import type { Stats } from "../../payload/stats.ts";

const MOST_KEPT = 60;
const KEPT_FOR = 180 * DAY;
const INDEX = "index.json";

/** An item as one payload showed it. */
export interface Shown {
  id: string;
  section: string;
  text: string;
}

export interface History {
  /** Each payload that differed from the one before, oldest first. */
  payloads: { at: number; sha256: string; tokens: number; bytes: number }[];
  /** Failures and stale sources, oldest first. One that goes on is one entry. */
  troubles: { from: number; to: number; message: string }[];
  lastRun?: { at: number; failure?: string };
}

const folderOf = (stateDir: string, agent: string): string => path.join(stateDir, "history", agent);
const nameOf = ({ sha256 }: { sha256: string }): string => `${sha256.slice(0, 16)}.payload`;

export const readHistory = (stateDir: string, agent: string): History =>
  readDisposable<History>(path.join(folderOf(stateDir, agent), INDEX)) ?? { payloads: [], troubles: [] };

/** Where each item lies in a kept payload: its id, its section, and the start and end of its text in bytes. */
type Outline = [id: string, section: string, start: number, end: number][];

export function readShown(stateDir: string, agent: string, payload: { sha256: string }): Shown[] | undefined {
  const stored = readStored<Outline>(path.join(folderOf(stateDir, agent), nameOf(payload)));
  return stored?.data.map(([id, section, start, end]) => ({
    id,
    section,
    text: stored.body.toString("utf8", start, end),
  }));
}

function outlineOf({ sections, status, size }: Payload): Outline {
  const outline: Outline = [];
  let offset = size.bytes - sizeOf([...sections.flatMap(({ blocks }) => blocks), status]).bytes;
  for (const { title, blocks, shown } of sections) {
    const ids = new Map(shown.map(({ item, position }) => [position, item.id]));
    for (const [position, block] of blocks.entries()) {
      const id = ids.get(position);
      if (id !== undefined) outline.push([id, title, offset, offset + block.size.bytes]);
      offset += block.size.bytes;
    }
  }
  return [...outline, ["status", "Status", offset, size.bytes]];
}

export type Outcome = { failure: string } | { payload: Payload; stats: Stats };

/** Notes how a compile went, keeps a payload that changed, and drops what is past the limits. */
export function recordCompile(stateDir: string, agent: string, at: number, outcome: Outcome): void {
  const folder = folderOf(stateDir, agent);
  const { payloads, troubles, lastRun } = readHistory(stateDir, agent);
  const failure = "failure" in outcome ? outcome.failure : undefined;
  const messages =
    "failure" in outcome
      ? [outcome.failure]
      : outcome.stats.stale.map(({ source, message }) => `${source}: ${message}`);
  for (const message of messages) {
    const ongoing = troubles.findLast((trouble) => trouble.message === message && trouble.to === lastRun?.at);
    if (ongoing) ongoing.to = at;
    else troubles.push({ from: at, to: at, message });
  }
  if ("stats" in outcome && payloads.at(-1)?.sha256 !== outcome.stats.sha256) {
    const { sha256, tokens, bytes } = outcome.stats;
    writeState(path.join(folder, nameOf({ sha256 })), outlineOf(outcome.payload), {
      disposable: true,
      body: [outcome.payload.bytes],
    });
    payloads.push({ at, sha256, tokens, bytes });
  }
  const history: History = {
    payloads: payloads.filter((payload) => at - payload.at <= KEPT_FOR).slice(-MOST_KEPT),
    troubles: troubles.filter(({ to }) => at - to <= KEPT_FOR).slice(-MOST_KEPT),
    lastRun: { at, failure },
  };
  writeState(path.join(folder, INDEX), history, { disposable: true });
  const wanted = new Set(history.payloads.map(nameOf));
  for (const name of listFolder(folder))
    if (/^[\da-f]{16}\.payload$/.test(name) && !wanted.has(name)) fs.rmSync(path.join(folder, name), { force: true });
}
