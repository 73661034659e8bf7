import fs from "node:fs";
import { Fault } from "../../../base/errors.ts";
import { type Database, firstText, openDatabase } from "../../../base/files/sqlite.ts";
import type { ReadAccount, SyncContext } from "../account.ts";
import { APPLE_EPOCH, type ChatMessage, chatsSince, unanswered } from "../chat.ts";

const MAC_APP = "~/Library/Group Containers/group.net.whatsapp.WhatsApp.shared/ChatStorage.sqlite";

/** By the Mac app's `ZMESSAGETYPE`. */
const MEDIA = {
  1: "image",
  2: "video",
  3: "audio",
  4: "contact",
  5: "location",
  8: "document",
  11: "gif",
  15: "sticker",
};
/** The app's own notices, and a deleted message. */
const NO_MESSAGE = "6, 10, 14";

/** The first of these that is not empty. */
const firstOf = (...values: string[]): string =>
  `coalesce(${values.map((value) => `nullif(${value}, '')`).join(", ")}, NULL)`;

/** A column of the row of its table for which `condition` holds. */
const lookUp = ({ has }: Database, name: string, condition: string): string =>
  has(name) ? `(SELECT ${name} FROM ${name.split(".")[0]} WHERE ${condition})` : "NULL";

/** Both queries give: id, chat, chat_name, sender, ms, from_me, text, caption, media, file, is_forwarded. */
function macQuery(database: Database, since: number): string {
  const { column } = database;
  const type = `coalesce(${column("ZWAMESSAGE.ZMESSAGETYPE")}, 0)`;
  const member = (name: string): string =>
    lookUp(database, `ZWAGROUPMEMBER.${name}`, `ZWAGROUPMEMBER.Z_PK = ${column("ZWAMESSAGE.ZGROUPMEMBER")}`);
  const ownName = (jid: string): string => lookUp(database, "ZWAPROFILEPUSHNAME.ZPUSHNAME", `ZJID = ${jid}`);
  const inGroup = firstOf(
    member("ZCONTACTNAME"),
    member("ZFIRSTNAME"),
    ownName(member("ZMEMBERJID")),
    member("ZMEMBERJID"),
  );
  // A chat with someone who is no contact is named by their number.
  const stranger = `CASE WHEN ZPARTNERNAME IS NULL OR ZPARTNERNAME GLOB '*+[0-9]*' THEN ${ownName("ZCONTACTJID")} END`;
  const media = `CASE ${type} ${Object.entries(MEDIA)
    .map(([number, name]) => `WHEN ${number} THEN '${name}'`)
    .join(" ")} END`;
  const item = `ZWAMEDIAITEM.Z_PK = ${column("ZWAMESSAGE.ZMEDIAITEM")} OR ${column("ZWAMEDIAITEM.ZMESSAGE")} = ZWAMESSAGE.Z_PK`;
  // Beside text and no media, the title is that of a link's preview.
  const caption = `CASE WHEN ZTEXT IS NULL OR ${media} IS NOT NULL THEN ${lookUp(database, "ZWAMEDIAITEM.ZTITLE", item)} END`;
  const ofItem = (name: string): string => lookUp(database, `ZWAMEDIAITEM.${name}`, item);
  const detail = `CASE ${type} WHEN 4 THEN ${ofItem("ZVCARDNAME")} WHEN 5 THEN ${ofItem("ZLATITUDE")} || ', ' || ${ofItem("ZLONGITUDE")} END`;
  return `
    SELECT coalesce(ZSTANZAID, ZWAMESSAGE.Z_PK) AS id, coalesce(ZCONTACTJID, ZCHATSESSION) AS chat, ZPARTNERNAME AS chat_name,
      ${firstOf(inGroup, stranger)} AS sender, CAST(ZMESSAGEDATE * 1000 AS INTEGER) + ${APPLE_EPOCH} AS ms, ZISFROMME AS from_me,
      ZTEXT AS text, ${caption} AS caption, ${media} AS media, ${media} || ', ' || ${detail} AS file
    FROM ZWAMESSAGE LEFT JOIN ZWACHATSESSION ON ZWACHATSESSION.Z_PK = ZCHATSESSION
    WHERE ms >= ${since} AND ${type} NOT IN (${NO_MESSAGE})
      AND NOT (ZISFROMME AND coalesce(${column("ZWAMESSAGE.ZMESSAGEERRORSTATUS")}, 0))
    ORDER BY ms, ZWAMESSAGE.Z_PK`;
}

function wacliQuery(database: Database, since: number): string {
  const own = (name: string): string => database.column(`messages.${name}`);
  const isSet = (name: string): string => `coalesce(${own(name)}, 0) NOT IN (0, '')`;
  const contact = (name: string): string => lookUp(database, name, "jid = sender_jid");
  const names = ["contact_aliases.alias", "contacts.system_name", "contacts.full_name"].map(contact);
  const sender = firstOf(
    ...names,
    "sender_name",
    contact("contacts.push_name"),
    contact("contacts.business_name"),
    "sender_jid",
  );
  // Deleted rows keep their text. One that the owner sent, and deleted only here, has still answered its chat.
  const isDeleted = `(${isSet("deleted_for_me")} OR ${isSet("deleted_at")}) AND NOT (from_me AND ${isSet("deleted_for_me")})`;
  return `
    SELECT msg_id AS id, chat_jid AS chat, chat_name, ${sender} AS sender, ts * 1000 AS ms, from_me, text, media_caption AS caption,
      media_type AS media, ${own("filename")} AS file, ${own("is_forwarded")} AS is_forwarded
    FROM messages
    WHERE ms >= ${since} AND NOT (${isSet("reaction_to_id")} OR ${isSet("reaction_emoji")} OR ${isSet("revoked")} OR (${isDeleted}))
    ORDER BY ms, rowid`;
}

function usualPlace({ path, env }: SyncContext): string {
  const stores = [
    env.WACLI_STORE_DIR,
    env.XDG_STATE_HOME && `${env.XDG_STATE_HOME}/wacli`,
    "~/.local/state/wacli",
    "~/.wacli",
  ];
  const wacli = stores.filter(Boolean).map((folder) => `${folder}/wacli.db`);
  const found = [MAC_APP, ...wacli].find((file) => fs.existsSync(path(file)));
  if (found) return found;
  // Without Full Disk Access the app's database seems not to exist, and opening it says so.
  if (process.platform === "darwin") return MAC_APP;
  throw new Fault(
    `wacli's database is not at ${wacli.join(" or ")}. Run \`wacli sync\`, or give this account its \`path\`.`,
  );
}

export const readWhatsApp: ReadAccount<"whatsapp"> = async function* (options, context) {
  const database = await openDatabase(context.path(options.path ?? usualPlace(context)), context.signal);
  const queryFor = database.has("ZWAMESSAGE.ZTEXT") ? macQuery : wacliQuery;
  const rows = await database.query(queryFor(database, chatsSince(context)));
  const messages = rows.map((row): ChatMessage => {
    const from = firstText(row.sender, row.chat_name, row.chat, "unknown");
    const file = firstText(row.file, row.media);
    const parts = [row.is_forwarded && "[forwarded]", ...new Set([row.text, row.caption]), file && `[file: ${file}]`];
    return {
      key: `${row.chat} ${row.id}`,
      chat: String(row.chat),
      fromMe: Boolean(row.from_me),
      time: Number(row.ms),
      from,
      subject: row.chat_name === from ? undefined : firstText(row.chat_name) || undefined,
      text: parts.filter(Boolean).join(" "),
    };
  });
  // Status updates and channels are broadcasts, which nobody answers. A row with nothing in it, such as a call's, answers nothing.
  yield* unanswered(
    messages.filter(({ chat, text }) => text !== "" && !/^status@|@(?:status|newsletter)$/.test(chat)),
    context,
  );
};
