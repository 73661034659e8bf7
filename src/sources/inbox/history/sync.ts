/** Archives an account's read and sent mail, newest first, in batches until the deadline. The next sync goes on from there. */

import path from "node:path";
import { Fault } from "../../../base/errors.ts";
import { withLock } from "../../../base/files/lock.ts";
import { readDisposable, writeState } from "../../../base/files/state.ts";
import { digest } from "../../../base/hash.ts";
import { lazy } from "../../../base/memo.ts";
import { clockAt } from "../../../base/time/clock.ts";
import { redactMessage } from "../../../clean/redact.ts";
import type { MailAccount } from "../../../config/accounts.ts";
import type { Config } from "../../../config/schema.ts";
import { Archives } from "../../archive/archives.ts";
import { limitOf } from "../../archive/retention.ts";
import type { Archive } from "../../archive/store.ts";
import { Forgotten } from "../../forgotten/forgotten.ts";
import type { SyncContext } from "../account.ts";
import { readMail } from "../mail/read.ts";
import { labelOf, openArchiveOf, type Progress } from "./archive.ts";
import type { Folder, Listed, Raw } from "./folder.ts";
import { type Head, headOf } from "./head.ts";
import { withImapFolders } from "./imap.ts";
import { withMaildirFolders } from "./maildir.ts";
import { type NewMail, Threads } from "./threads.ts";

const BATCH = 250;

type Settings = Pick<Config, "stateDir" | "agents" | "timezone">;

export interface History {
  archived: number;
  waiting: number;
}

/** The mails that need not be fetched again: the id of each, by a hash of its name in its folder. */
interface Seen {
  /** When it changes, all are looked at again. */
  basis: string;
  ids: Record<string, string>;
}

const keyOf = ({ name, state }: Listed): string => digest(`${name} ${state}`).slice(0, 12);
const seenFile = ({ folder }: Archive): string => path.join(folder, "seen.json");
const basisOf = ({ edition, retention }: Archive): string => `${edition} ${retention && limitOf(retention)}`;

interface Batch {
  folder: Folder;
  mails: Listed[];
}

/** Folders take turns, so that recent threads are whole before old ones come. Bins come last. */
function batchesOf(folders: Folder[], isNew: (listed: Listed) => boolean): Batch[] {
  const batches = folders.flatMap((folder) => {
    const fresh = folder.mails.filter(isNew);
    return Array.from({ length: Math.ceil(fresh.length / BATCH) }, (_, turn) => ({
      folder,
      mails: fresh.slice(turn * BATCH, (turn + 1) * BATCH),
      turn: folder.role === "bin" ? Number.MAX_VALUE : turn,
    }));
  });
  return batches.sort((a, b) => a.turn - b.turn);
}

async function mailOf(
  raw: Raw,
  { time, id, known, answers, first, to, isSent }: Head,
  context: SyncContext,
): Promise<NewMail> {
  const { redact } = context;
  const { from, subject, text, whole = text, unreadable } = await readMail(raw.source, context);
  const written = redactMessage({ subject, text: unreadable ? "(This mail could not be read.)" : whole }, redact);
  return { time, author: redact(from), ...written, mail: { id, known, answers, first, to: to.map(redact), isSent } };
}

/** Bulk mail, and what the user never opened, count only as a part of a thread: either may take back what a stored mail says. */
function isWanted({ role }: Folder, { state }: Listed, head: Head, threads: Threads): boolean {
  if (role === "bin" || threads.has(head.id)) return false;
  if (head.isBulk) return state === "answered" || threads.touches(head);
  return role !== "inbox" || state !== "unread" || head.answers !== undefined;
}

/** What one batch brought: the mails to add, and the id of every mail that is dealt with. */
interface Taken {
  fresh: NewMail[];
  done: Map<Listed, string>;
  /** The senders of sent mail. */
  senders: string[];
}

/** Fetches the headers, and then the mails that are wanted. It fills `taken`, so that what came before a failure is kept. */
async function fetchBatch(
  { folder, mails }: Batch,
  threads: Threads,
  taken: Taken,
  context: SyncContext,
): Promise<void> {
  const wanted = new Map<Listed, Head>();
  for await (const raw of folder.fetch(mails, "head")) {
    const head = await headOf(raw);
    if (head.time > context.until) continue;
    if (folder.role === "sent" && head.writer) taken.senders.push(head.writer);
    if (isWanted(folder, raw.listed, head, threads))
      wanted.set(raw.listed, { ...head, isSent: folder.role === "sent" || undefined });
    else taken.done.set(raw.listed, head.id);
  }
  for await (const raw of wanted.size > 0 ? folder.fetch([...wanted.keys()], "whole") : []) {
    const head = wanted.get(raw.listed) as Head;
    taken.fresh.push(await mailOf(raw, head, context));
    taken.done.set(raw.listed, head.id);
    context.signal.throwIfAborted();
  }
}

export async function syncHistory(account: MailAccount, config: Settings, context: SyncContext): Promise<History> {
  const { stateDir, agents, timezone } = config;
  const tools = { clock: clockAt(context.now, timezone), forgotten: new Forgotten(stateDir) };
  const open = (writes: boolean): Archive<Progress> =>
    openArchiveOf(account, new Archives(stateDir, agents, writes, tools), agents);

  const before = open(false);
  const threads = lazy(() => new Threads(before));
  const stored = readDisposable<Seen>(seenFile(before));
  const seen = new Map(Object.entries(stored?.basis === basisOf(before) ? stored.ids : {}));
  const idsIn = (folders: Folder[]): [string, string][] =>
    folders
      .flatMap(({ mails }) => mails.map(keyOf))
      .flatMap((key) => (seen.has(key) ? [[key, seen.get(key) ?? ""]] : []));
  const writers = new Map(Object.entries(before.progress().writers ?? {}));
  const history: History = { archived: 0, waiting: 0 };
  let written: Archive | undefined;

  function store({ role }: Folder, { fresh, done, senders }: Taken, folders: Folder[]): void {
    const archive = open(true);
    for (const sender of senders) writers.set(sender, (writers.get(sender) ?? 0) + 1);
    if (role === "bin") {
      // Of a mail that came twice, the user may have deleted one copy.
      const kept = new Set(idsIn(folders.filter((folder) => folder.role !== "bin")).map(([, id]) => id));
      threads().remove(archive, new Set([...done.values()].filter((id) => !kept.has(id))));
    } else history.archived += threads().add(archive, fresh);
    archive.record({
      label: labelOf(account),
      writers: Object.fromEntries(writers),
      waiting: history.waiting - done.size,
    });
    if (!archive.isWritten()) throw new Fault([...archive.faults].join(" "));
    history.waiting -= done.size;
    for (const [listed, id] of done) seen.set(keyOf(listed), id);
    if (done.size > 0) written = archive;
  }

  async function work(folders: Folder[]): Promise<void> {
    if (!account.sent && !folders.some(({ role }) => role === "sent"))
      context.warn("No folder of sent mail was found, so history lacks your replies. Name it as `sent`.");
    const batches = batchesOf(folders, (listed) => !seen.has(keyOf(listed)));
    history.waiting = batches.reduce((sum, { mails }) => sum + mails.length, 0);
    try {
      for (const batch of batches) {
        context.signal.throwIfAborted();
        const taken: Taken = { fresh: [], done: new Map(), senders: [] };
        // A compile writes to the archive too.
        await fetchBatch(batch, threads(), taken, context).finally(() =>
          withLock(stateDir, "compile", () => store(batch.folder, taken, folders)),
        );
      }
    } finally {
      if (written) writeState(seenFile(written), { basis: basisOf(written), ids: Object.fromEntries(idsIn(folders)) });
    }
  }

  try {
    await (account.type === "imap"
      ? withImapFolders(account, context, work)
      : withMaildirFolders(account, context, work));
  } catch (error) {
    if (!context.signal.aborted) throw error;
    if (!written)
      throw new Fault(`No mail could be archived within ${account.deadlineSeconds} s. Raise its deadlineSeconds.`);
  }
  return history;
}
