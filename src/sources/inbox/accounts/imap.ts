import { DAY } from "../../../base/time/zone.ts";
import { MOST_OLDER, type ReadAccount } from "../account.ts";
import { imapFor } from "./imap-client.ts";

const BATCH = 200;
/** Past this, a message is nearly all attachments. */
const LONGEST_SOURCE = 25 * 1024 * 1024;

export const readImap: ReadAccount<"imap"> = async function* (options, context) {
  const { since, keep, passOver, zone } = context;
  const [{ client, redact, faultOf }, { readMail }] = await Promise.all([
    imapFor(options, context),
    import("../mail/read.ts"),
  ]);
  try {
    await client.connect();
    await client.mailboxOpen(options.mailbox, { readOnly: true });
    const pending = { answered: false, deleted: false, or: [{ seen: false }, { flagged: true }] };
    // SINCE counts in whole days of the server's zone.
    const recent = await client.search({ ...pending, since: new Date(since - DAY) }, { uid: true });
    const all = await client.search(pending, { uid: true });
    if (!Array.isArray(recent) || !Array.isArray(all)) throw new Error("the search failed");
    const isRecent = new Set(recent);
    const older = all.filter((uid) => !isRecent.has(uid));
    const uids = [...older.slice(-MOST_OLDER), ...recent];
    passOver(Math.max(0, older.length - MOST_OLDER));

    // Messages are known by their envelopes, not their UIDs, so a change of UIDVALIDITY changes nothing.
    const fresh = new Map<number, { key: string; time: number }>();
    for (let start = 0; start < uids.length; start += 10 * BATCH) {
      const heads = await client.fetchAll(
        uids.slice(start, start + 10 * BATCH),
        { envelope: true, internalDate: true },
        { uid: true },
      );
      for (const { uid, envelope, internalDate = 0 } of heads) {
        const [arrived, sent] = [new Date(internalDate).getTime(), new Date(envelope?.date ?? Number.NaN).getTime()];
        const key = JSON.stringify([
          envelope?.messageId || sent || arrived,
          envelope?.from?.[0]?.address,
          envelope?.subject,
        ]);
        if (!keep(key)) fresh.set(uid, { key, time: Math.min(arrived, sent || arrived) });
      }
    }
    const newestFirst = [...fresh.keys()].sort((a, b) => b - a);
    for (let start = 0; start < newestFirst.length; start += BATCH) {
      for await (const { uid, source } of client.fetch(
        newestFirst.slice(start, start + BATCH),
        { source: { maxLength: LONGEST_SOURCE } },
        { uid: true },
      )) {
        const head = fresh.get(uid);
        if (head && source) yield { ...head, ...(await readMail(source, { redact, zone })) };
      }
    }
    // Without this, a connection that dropped between two commands would pass for an empty mailbox.
    if (!client.usable) throw new Error("the connection was lost");
    await client.logout();
  } catch (error) {
    throw faultOf(error);
  } finally {
    client.close();
  }
};
