import fs from "node:fs";
import path from "node:path";
import type { Warning } from "../../base/collected.ts";
import { causeOf, Fault } from "../../base/errors.ts";
import { type Fields, fieldReader, readJsonl } from "../../base/files/jsonl.ts";
import { leaves } from "../../base/files/paths.ts";
import { listFolder } from "../../base/files/read.ts";
import { digest } from "../../base/hash.ts";
import { MALFORMED } from "../../base/text/decode.ts";
import { parseTime } from "../../base/time/parse.ts";
import { iso } from "../../base/time/zone.ts";
import { splitFrontmatter, valuesOf } from "../notes/frontmatter.ts";
import { readNoteText } from "../notes/read.ts";

export interface InboxItem {
  id: string;
  ts?: string;
  channel: string;
  from: string;
  subject?: string;
  text: string;
  /** All of a message whose `text` is cut. */
  whole?: string;
  status: "pending" | "done";
  /** The account that synced it. */
  account?: string;
  /** A newsletter or another mass mailing. */
  bulk?: boolean;
}

/** The file of `inbox add`. */
export const ADDED_FILE = "boot-payload.added.jsonl";
/** The file of `inbox done`. It is read last, so that it overrides every other file. */
export const DONE_FILE = "boot-payload.done.jsonl";

/** An account's new `path` or `host` gives its messages new ids. A mark of done then finds its message by this. */
export const contentOf = ({ account, ts, from, subject, text = "" }: Partial<InboxItem>): string | undefined =>
  account && digest(JSON.stringify([account, ts, from, subject, text])).slice(0, 10);

function toItem(fields: Fields, zone: string): Partial<InboxItem> {
  const field = fieldReader(fields);
  const time = parseTime(field("ts", "timestamp", "time", "date", "receivedat", "received", "createdat"), zone);
  const item: Partial<InboxItem> = {
    id: field("id"),
    ts: time === undefined ? undefined : iso(time),
    channel: field("channel")?.toLowerCase(),
    from: field("from", "sender"),
    subject: field("subject"),
    text: field("text", "body", "message"),
    whole: field("whole"),
    status: field("status")?.toLowerCase() === "done" ? "done" : "pending",
    account: field("account"),
    bulk: field("bulk") === "true" || undefined,
  };
  return Object.fromEntries(Object.entries(item).filter(([, value]) => value !== undefined));
}

function markdownFields(file: string, warn: (message: string) => void): Fields | undefined {
  const { text, malformed } = readNoteText(file);
  const front = splitFrontmatter(text);
  if (front.isPrivate) return undefined;
  if (malformed) warn(MALFORMED);
  const values = Object.fromEntries(front.properties.map((property) => [property.key, valuesOf(property).join(", ")]));
  return {
    id: path.basename(file).replace(/\.md$/i, ""),
    ...values,
    ...(front.body.trim() && { text: front.body.trim() }),
  };
}

/** Every item in the inbox folder, oldest first. A later line for an id updates the earlier ones. */
export function readInbox(folder: string, zone: string, except?: string): { items: InboxItem[]; warnings: Warning[] } {
  const found = new Map<string, Partial<InboxItem> & { file: string }>();
  const renamed = new Map<string, string>();
  const warnings: Warning[] = [];
  const warn = (file: string, message: string): void => void warnings.push({ source: "inbox", path: file, message });
  const add = (file: string, fields: Fields): void => {
    const item = toItem(fields, zone);
    const given = item.id ?? `in_${digest(JSON.stringify(item)).slice(0, 10)}`;
    // Two programs may both count from 1.
    const isTaken = item.channel !== undefined && (found.get(given)?.channel ?? item.channel) !== item.channel;
    const id =
      isTaken || (!item.channel && renamed.has(`${file}\n${given}`))
        ? (renamed.get(`${file}\n${given}`) ?? `${item.channel}:${given}`)
        : given;
    if (id !== given) renamed.set(`${file}\n${given}`, id);
    found.set(id, { ...found.get(id), ...item, id, file });
  };
  const aimed = (mark: Fields): Fields => {
    if (!mark.content || found.has(String(mark.id))) return mark;
    const waiting = [...found.values()].filter(({ ts, status }) => ts === mark.ts && status === "pending");
    return { ...mark, id: waiting.find((item) => contentOf(item) === mark.content)?.id ?? mark.id };
  };

  const names = listFolder(folder).filter((name) => name !== except && /^[^.].*\.(?:jsonl|md)$/i.test(name));
  for (const name of names.sort((a, b) => Number(a === DONE_FILE) - Number(b === DONE_FILE))) {
    const file = path.join(folder, name);
    try {
      if (fs.lstatSync(file).isSymbolicLink() && leaves(folder, file))
        throw new Fault("a symbolic link leads out of its folder, so it was not followed. Move the file here.");
      if (/\.md$/i.test(name)) {
        const fields = markdownFields(file, (message) => warn(name, message));
        if (fields) add(name, fields);
        continue;
      }
      const { records, faults } = readJsonl(file);
      for (const fault of faults) warn(name, fault.message);
      for (const { fields } of records) add(name, name === DONE_FILE ? aimed(fields) : fields);
    } catch (error) {
      warn(name, causeOf(error));
    }
  }

  const items: InboxItem[] = [];
  for (const [id, { file, channel, ...item }] of found) {
    if (channel) items.push({ id, channel, from: "unknown", text: "", status: "pending", ...item });
    else if (item.status !== "done") warn(file, `item ${id} was skipped: it has no channel. Add one, such as "email".`);
  }
  return { items: items.sort((a, b) => Date.parse(a.ts ?? "1970") - Date.parse(b.ts ?? "1970")), warnings };
}
