import path from "node:path";
import { causeOf, Fault } from "../../base/errors.ts";
import { type Archive, openArchive } from "../../base/files/archive.ts";
import { groupBy } from "../../base/maps.ts";
import { remember } from "../../base/memo.ts";
import { decode, MALFORMED } from "../../base/text/decode.ts";
import { isRecord, parseJson } from "../../base/text/json.ts";
import { compareText, fold, folderPart, lastPart } from "../../base/text/strings.ts";
import { timeOf } from "../archive/post.ts";
import { type Arranged, arrange, type Exported } from "./export-records.ts";
import type { Member } from "./owner.ts";
import { type Conversation, nameOf, type Page, type RawUser, type Transport } from "./transport.ts";

const LISTS: Record<string, Partial<Conversation>> = {
  "channels.json": {},
  "groups.json": { is_private: true },
  "mpims.json": { is_mpim: true },
  "dms.json": { is_im: true },
};

async function readList<Entry>(archive: Archive, name: string, warn: (message: string) => void): Promise<Entry[]> {
  const bytes = await archive.get(name)?.();
  if (!bytes) return [];
  const { text, malformed } = decode(bytes);
  const list = parseJson(text);
  if (malformed) warn(MALFORMED);
  if (!Array.isArray(list)) throw new Fault("it is not a JSON list. Export it again.");
  return list.filter(isRecord) as Entry[];
}

/** An Enterprise Grid export has a folder for each workspace, beside the files of the whole organisation. */
const WORKSPACE_FOLDER = /(?<=^|\/)teams\/([^/]+)\/$/;

/** The folder of the whole export, then those of its workspaces. A zipped folder has its name in front of every path. */
function foldersOf(archive: Archive): string[] {
  const lists = [...archive.keys()]
    .filter((name) => lastPart(name) in LISTS)
    .sort((a, b) => a.length - b.length || compareText(a, b));
  const folders = lists.map(folderPart);
  const base = folders[0]?.replace(WORKSPACE_FOLDER, "");
  if (base === undefined) return [];
  return [...new Set([base, ...folders.filter((folder) => folder.replace(WORKSPACE_FOLDER, "") === base)])];
}

/** A workspace export, as a folder or a .zip. */
export async function exportTransport(place: string): Promise<Transport & Pick<ExportContents, "lastDay" | "owners">> {
  const archive = await openArchive(place);
  const folders = foldersOf(archive);
  const [base] = folders;
  if (base === undefined) throw new Fault(`${place} has no channels.json, so it is no Slack export. Check the path.`);
  const days = groupBy(
    [...archive.keys()].filter((name) => /\/\d{4}-\d\d-\d\d\.json$/i.test(name)),
    (name) => fold(path.posix.dirname(name)),
  );
  const faults: Required<Page>["faults"] = [];
  const read = <Entry>(name: string, into = faults): Promise<Entry[]> => {
    const warn = (message: string): void => void into.push({ path: name.slice(base.length), message });
    return readList<Entry>(archive, name, warn).catch((error) => {
      warn(`skipped: ${causeOf(error)}`);
      return [];
    });
  };

  const users = new Map<string, RawUser>();
  const listed = new Map<string, Conversation>();
  /** Where each conversation's day files may lie. */
  const homes = new Map<string, string[]>();
  for (const folder of folders) {
    for (const name of ["org_users.json", "users.json"])
      for (const user of await read<RawUser>(folder + name)) users.set(user.id, user);
    const workspace = folder === base ? undefined : WORKSPACE_FOLDER.exec(folder)?.[1];
    for (const [name, kind] of Object.entries(LISTS)) {
      for (const entry of await read<Conversation>(folder + name)) {
        remember(listed, entry.id, () => ({ ...entry, ...kind, workspace }));
        const home = [entry.name, entry.id].map((part) => fold(folder + part)).find((one) => days.has(one));
        if (home) remember(homes, entry.id, () => []).push(home);
      }
    }
  }
  const conversations = [...listed.values()];
  const byName = groupBy([...users.values()], (user) => fold(nameOf(user)?.trim() ?? ""));
  const botNames = new Map([...users.values()].map((user) => [user.profile?.bot_id, nameOf(user)]));
  if (conversations.length === 0 && faults[0]) throw new Fault(`${place}: ${faults[0].path} was ${faults[0].message}`);

  const dates = [...days.values()]
    .flat()
    .map((name) => Date.parse(path.posix.basename(name).slice(0, 10)) || 0)
    .filter(Boolean)
    .sort((a, b) => a - b);
  const span: Page["days"] = [dates[0] ?? 0, dates.at(-1) ?? 0];
  const channels = new Map<string, Promise<Arranged & Pick<Page, "faults" | "days">>>();
  const channel = (id: string) =>
    remember(channels, id, async () => {
      // Channels are read one after another, and only one stays in memory.
      channels.clear();
      const own = [...faults];
      const records: Exported[][] = [];
      const files = (homes.get(id) ?? []).flatMap((home) => days.get(home) ?? []);
      for (const day of files) records.push(await read<Exported>(day, own));
      const dated = records
        .flat()
        .map((record) => ({ ...record, ts: typeof record.ts === "number" ? Number(record.ts).toFixed(6) : record.ts }));
      // Without users.json, a name on any one message serves for all of that person's.
      for (const { user, user_profile, bot_id, bot_profile } of dated) {
        if (user && user_profile) remember(users, user, () => ({ id: user, profile: user_profile }));
        if (bot_id && bot_profile?.name) botNames.set(bot_id, bot_profile.name);
      }
      return {
        ...arrange(dated.filter(({ ts }) => timeOf(ts) > 0)),
        faults: own,
        // A channel with no file may have been left out of the export, and then nothing is known of it.
        days: files.length > 0 ? span : undefined,
      };
    });

  return {
    lastDay: dates.at(-1),
    owners: [...users.values()].flatMap((user) => (user.is_owner ? [{ id: user.id, name: nameOf(user) ?? "" }] : [])),
    conversations: async () => conversations,
    conversation: async (id) => listed.get(id),
    missingScopes: new Set(),
    user: async (id) => users.get(id),
    usersNamed: (name) => (name ? (byName.get(fold(name.trim())) ?? []) : []),
    botName: async (id) => botNames.get(id),
    async history(id, limit, cursor = "0") {
      const { history, faults, days, earlier } = await channel(id);
      const end = Number(cursor) + limit;
      return {
        messages: history.slice(Number(cursor), end),
        cursor: end < history.length ? String(end) : undefined,
        faults,
        days,
        earlier,
      };
    },
    replies: async (id, ts) => ({ messages: (await channel(id)).threads.get(ts) ?? [] }),
  };
}

export interface ExportContents {
  /** Its public and its private channels, as a config would name them. */
  open: string[];
  closed: string[];
  /** How many direct conversations it has. */
  direct: number;
  /** The start of its last day, unless it has no message. */
  lastDay?: number;
  /** Those who own the workspace. Only they and its admins can export it, so the user is likely among them. */
  owners: Member[];
}

export async function contentsOf(place: string): Promise<ExportContents> {
  const transport = await exportTransport(place);
  const all = await transport.conversations("all");
  const channels = all.filter(({ is_im, is_mpim }) => !is_im && !is_mpim);
  const byName = groupBy(channels, ({ name }) => name);
  const reference = ({ id, name }: Conversation): string => (name && byName.get(name)?.length === 1 ? name : id);
  return {
    open: channels.filter(({ is_private }) => !is_private).map(reference),
    closed: channels.filter(({ is_private }) => is_private).map(reference),
    direct: all.length - channels.length,
    lastDay: transport.lastDay,
    owners: transport.owners,
  };
}
