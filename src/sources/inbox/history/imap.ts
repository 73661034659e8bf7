import type { ImapFlow, SearchObject } from "imapflow";
import { DAY } from "../../../base/time/zone.ts";
import { imapFor } from "../accounts/imap-client.ts";
import { type Folder, type Listed, LONGEST_SOURCE, type WithFolders } from "./folder.ts";

async function search(client: ImapFlow, query: SearchObject): Promise<number[]> {
  const uids = await client.search({ ...query, deleted: false, draft: false }, { uid: true });
  if (!Array.isArray(uids)) throw new Error("the search failed");
  return uids;
}

async function folderOf(client: ImapFlow, path: string, role: Folder["role"], wanted: SearchObject): Promise<Folder> {
  const { uidValidity } = await client.mailboxOpen(path, { readOnly: true });
  const answered = new Set(await search(client, { answered: true }));
  const unread = new Set(await search(client, { seen: false }));
  const stateOf = (uid: number): Listed["state"] =>
    answered.has(uid) ? "answered" : unread.has(uid) ? "unread" : "read";
  const all = [...new Set([...answered, ...(await search(client, wanted))])].sort((a, b) => b - a);
  const uids = new Map(
    all.map((uid): [Listed, number] => [{ name: `${path} ${uidValidity} ${uid}`, state: stateOf(uid) }, uid]),
  );
  return {
    role,
    mails: [...uids.keys()],
    async *fetch(mails, part) {
      const byUid = new Map(mails.map((listed) => [uids.get(listed) as number, listed]));
      if (!client.mailbox || client.mailbox.path !== path) await client.mailboxOpen(path, { readOnly: true });
      const query = part === "head" ? { headers: true } : { source: { maxLength: LONGEST_SOURCE } };
      for await (const mail of client.fetch([...byUid.keys()], { ...query, internalDate: true }, { uid: true })) {
        const [listed, source] = [byUid.get(mail.uid), mail.source ?? mail.headers];
        if (listed && source) yield { listed, source, arrived: new Date(mail.internalDate ?? 0).getTime() };
      }
    },
  };
}

export const withImapFolders: WithFolders<"imap"> = async (account, context, work) => {
  const { client, faultOf } = await imapFor(account, context);
  const { mailbox, sent, folders: more } = account;
  try {
    await client.connect();
    const all = await client.list();
    const usedAs = (...uses: string[]): string[] =>
      all.filter(({ specialUse = "" }) => uses.includes(specialUse)).map(({ path }) => path);
    const existing = (paths: string[], key: string): string[] =>
      paths.filter((path) => {
        const exists = all.some((one) => one.path === path);
        if (!exists) context.warn(`There is no folder "${path}". Check \`${key}\`.`);
        return exists;
      });
    const below = (paths: string[]): string[] =>
      all
        .filter(({ parentPath, flags }) => paths.includes(parentPath) && !flags.has("\\Noselect"))
        .map(({ path }) => path);
    // An account for another folder than the Inbox was set up to show only that.
    const takesArchives = !more && /^inbox$/i.test(mailbox);
    const archives = takesArchives ? [...usedAs("\\Archive"), ...below(usedAs("\\Archive"))] : [];
    // Unread and flagged mail shows in Inbox until it is too old. BEFORE counts in whole days of the server's zone.
    const notShown = { or: [{ seen: true, flagged: false }, { before: new Date(context.since + DAY) }] };
    const wanted: [string[], Folder["role"], SearchObject][] = [
      [sent ? existing([sent], "sent") : usedAs("\\Sent"), "sent", {}],
      [[mailbox], "inbox", notShown],
      [more ? existing(more, "folders") : archives, "filed", {}],
      // Gmail's folder of all mail holds the Inbox too.
      [takesArchives ? usedAs("\\All") : [], "filed", notShown],
      [usedAs("\\Trash", "\\Junk"), "bin", {}],
    ];
    const folders: Folder[] = [];
    for (const [paths, role, query] of wanted)
      for (const path of paths) folders.push(await folderOf(client, path, role, query));
    await work(folders);
    await client.logout();
  } catch (error) {
    throw faultOf(error);
  } finally {
    client.close();
  }
};
