import fs from "node:fs";
import path from "node:path";
import { listFolder } from "../../base/files/read.ts";
import { readDisposable, readStored, unlessDamaged, writeState } from "../../base/files/state.ts";
import { DAY } from "../../base/time/zone.ts";
import type { Payload } from "../../payload/assemble.ts";
import type { NotePart } from "../../payload/manifest.ts";
import { isLinePart, isNotePart } from "../../payload/manifest.ts";
import type { Stats } from "../../payload/stats.ts";

const MOST_KEPT = 60;
const KEPT_FOR = 180 * DAY;
const INDEX = "index.json";
const KEPT_NAME = /^[\da-f]{16}\.payload$/;

/** From the manifest: what an item is, and whose words it holds. */
type Origin = Pick<NotePart, "fromNote" | "fromMessage" | "fromContext"> & { isNote: boolean };

/** An item as one payload showed it. */
export interface Shown extends Origin {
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

/** When an agent's first payload was written, while that one is still kept. */
export function firstCompileOf(stateDir: string, agent: string): number | undefined {
  const { payloads } = readHistory(stateDir, agent);
  return payloads.length < MOST_KEPT ? payloads[0]?.at : undefined;
}

/** Where each item lies in a kept payload: its id, its section, and the start and end of its text in bytes. */
type Outline = [id: string, section: string, start: number, end: number, origin?: Origin][];

/** Payloads that were kept before there was a manifest have only the id to tell by. */
const originOf = (id: string): Origin => ({
  isNote: /^(?:docs|daily|memory):/.test(id),
  fromNote: /^(?:(?:outdated:)?(?:docs|daily|memory)|task:[\d-]+):\/?(.+?\.\w+)(?:[~:]\d+)?(?:#.*)?$/s.exec(id)?.[1],
  fromMessage: /slack:[^:]*:[\d.]+$/.exec(id)?.[0],
});

export const readShown = (stateDir: string, agent: string, payload: { sha256: string }): Shown[] | undefined =>
  readItems(path.join(folderOf(stateDir, agent), nameOf(payload)));

function readItems(file: string): Shown[] | undefined {
  const stored = readStored<Outline>(file);
  return stored?.data.map(([id, section, start, end, origin = originOf(id)]) => ({
    ...origin,
    id,
    section,
    text: stored.body.toString("utf8", start, end),
  }));
}

function outlineOf({ manifest, status, size }: Payload): Outline {
  const items = manifest.parts
    .filter((part) => isNotePart(part) || isLinePart(part))
    .filter(({ kind }) => kind !== "status");
  return [
    ...items.map(({ kind, id, section, range, fromNote, fromMessage, fromContext }): Outline[number] => {
      return [id, section, ...range, { isNote: kind === "note", fromNote, fromMessage, fromContext }];
    }),
    ["status", "Status", size.bytes - status.size.bytes, size.bytes, { isNote: false }],
  ];
}

/** Every kept payload of every agent, or of one. A damaged one has no items. */
export function* keptPayloads(stateDir: string, only?: string): Generator<{ file: string; items?: Shown[] }> {
  for (const agent of only
    ? [only]
    : listFolder(path.join(stateDir, "history")).filter((name) => !name.startsWith("."))) {
    for (const name of listFolder(folderOf(stateDir, agent)).filter((file) => KEPT_NAME.test(file))) {
      const file = path.join(folderOf(stateDir, agent), name);
      yield { file, items: unlessDamaged(() => readItems(file)) };
    }
  }
}

/** Rewrites each with its items as `edit` gives them. Nothing but its items is kept. */
export function editKeptPayloads(stateDir: string, edit: (item: Shown) => string, agent?: string): void {
  for (const { file, items } of keptPayloads(stateDir, agent)) {
    if (!items) {
      fs.rmSync(file, { force: true });
      continue;
    }
    const body = items.map((item) => Buffer.from(edit(item)));
    let offset = 0;
    const outline = items.map(({ id, section, text: _, ...origin }, index): Outline[number] => {
      const start = offset;
      offset += body[index]?.length ?? 0;
      return [id, section, start, offset, origin];
    });
    writeState(file, outline, { disposable: true, body: Buffer.concat(body) });
  }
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
      body: Buffer.from(outcome.payload.text),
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
    if (KEPT_NAME.test(name) && !wanted.has(name)) fs.rmSync(path.join(folder, name), { force: true });
}
