import { type Database, firstText, openDatabase, type Row } from "../../../base/files/sqlite.ts";
import { groupBy } from "../../../base/maps.ts";
import type { ReadAccount } from "../account.ts";
import { APPLE_EPOCH, type ChatMessage, chatsSince, unanswered } from "../chat.ts";
import { byAddress, type Card, readContacts } from "./contacts.ts";
import { withoutReactions } from "./sms-reactions.ts";

/** From here on, an `associated_message_type` is a sticker, a tapback or a vote. */
const FIRST_REACTION = 1000;
/** The `is_filtered` of a chat among junk or promotions. 1 only means an unknown sender. */
const BULK = [2, 3];
/** A phone's SMS filter tags the address with its verdict, as in `+15550100(smsft)`. */
const FILTER_TAG = / ?\((?:filtered|sms[a-z_]+)\)$/;

const addressIn = (value: unknown): string => firstText(value).replace(FILTER_TAG, "");

/**
 * The words in an `attributedBody`: the first string of its typedstream, after the class name, a `+` and a length.
 * A full reader would also decode the attributes, and fail on each class that Apple adds.
 */
function wordsIn(body: Buffer): string | undefined {
  const name = body.indexOf("NSString");
  const mark = name < 0 ? -1 : body.indexOf("\x01+", name);
  if (mark < 0) return undefined;
  const width = body[mark + 2] === 0x81 ? 2 : body[mark + 2] === 0x82 ? 4 : 0;
  const start = mark + 3 + width;
  if (start > body.length) return undefined;
  const end = start + (width === 0 ? body.readUInt8(mark + 2) : body.readUIntLE(mark + 3, width));
  return end > body.length ? undefined : body.toString("utf8", start, end);
}

function messagesQuery({ has, column }: Database, since: number): string {
  const files = has("attachment.transfer_name")
    ? `(SELECT group_concat(transfer_name, ', ') FROM attachment JOIN message_attachment_join ON attachment_id = attachment.ROWID
        WHERE message_id = message.ROWID AND NOT coalesce(${column("attachment.hide_attachment")}, 0))`
    : "NULL";
  const deletedFrom = has("chat_recoverable_message_join.chat_id")
    ? "(SELECT chat_id FROM chat_recoverable_message_join WHERE message_id = message.ROWID)"
    : "NULL";
  const optional = [
    "guid",
    "subject",
    "error",
    "is_sent",
    "is_delivered",
    "is_spam",
    "schedule_type",
    "schedule_state",
  ];
  // Dates are nanoseconds, too large for a JSON number, or seconds in old databases.
  return `
    SELECT message.ROWID AS row, message.text, hex(${column("message.attributedBody")}) AS body, is_from_me, ${files} AS files,
      ${optional.map((name) => `${column(`message.${name}`)} AS ${name}`).join(", ")},
      ${column("message.date_edited")} > 0 AS is_edited, ${column("message.date_retracted")} > 0 AS is_retracted,
      CASE WHEN message.date > 100000000000 THEN message.date / 1000000 ELSE message.date * 1000 END AS since2001,
      handle.id AS sender, ${deletedFrom} AS deleted_from, coalesce(chat_message_join.chat_id, ${deletedFrom}) AS chat_row,
      ${column("chat.chat_identifier")} AS chat_address, ${column("chat.display_name")} AS chat_name, ${column("chat.is_filtered")} AS is_filtered
    FROM message
    LEFT JOIN handle ON handle.ROWID = handle_id
    LEFT JOIN chat_message_join ON chat_message_join.message_id = message.ROWID
    LEFT JOIN chat ON chat.ROWID = coalesce(chat_message_join.chat_id, ${deletedFrom})
    WHERE since2001 >= ${since - APPLE_EPOCH}
      AND coalesce(${column("message.associated_message_type")}, 0) < ${FIRST_REACTION}
      AND coalesce(${column("message.item_type")}, 0) = 0
    ORDER BY since2001, row`;
}

interface Person {
  /** The same for all of a person's numbers and addresses. */
  id: string;
  name?: string;
}

/** Messages links a person's addresses by `person_centric_id`, and Contacts by their card. Undefined for a group's address. */
async function peopleIn({ query, column }: Database, cards: Card[]): Promise<(address: string) => Person | undefined> {
  const rows = await query(
    `SELECT id, ${column("handle.person_centric_id")} AS link FROM handle ORDER BY link IS NULL, ROWID`,
  );
  const handles = rows.map(({ id, link }) => ({ address: addressIn(id), link: firstText(link) || addressIn(id) }));
  const [handleOf, cardOf] = [byAddress(handles), byAddress(cards)];
  const linked = groupBy(handles, ({ link }) => link);
  return (address) => {
    const link = handleOf(address)?.link;
    const addresses = [...(linked.get(link ?? "") ?? []).map((handle) => handle.address), address];
    const card = addresses.map(cardOf).find(Boolean);
    const id = card?.id ?? link;
    return id === undefined ? undefined : { id, name: card?.name };
  };
}

/** A Send Later message is dated when it will go out. */
function isUnsent(
  { error, is_sent, is_delivered, schedule_type, schedule_state }: Row,
  time: number,
  now: number,
): boolean {
  const isScheduled = Boolean(schedule_type) && (time > now || (is_sent === null && Boolean(schedule_state)));
  return Boolean(error) || isScheduled || (is_sent === 0 && !is_delivered);
}

export const readIMessage: ReadAccount<"imessage"> = async function* (options, context) {
  const database = await openDatabase(context.path(options.path), context.signal);
  const rows = await database.query(messagesQuery(database, chatsSince(context)));
  const personAt = await peopleIn(database, await readContacts(context));
  const messages = rows.flatMap((row): ChatMessage[] => {
    const time = APPLE_EPOCH + Number(row.since2001);
    const words = firstText(row.text) || (row.body ? wordsIn(Buffer.from(String(row.body), "hex")) : "");
    // Undo Send leaves an edited message with no words.
    const isTakenBack = row.is_retracted || (row.is_edited && words === "");
    // One that the owner sent and then deleted has still answered its chat.
    if (isTakenBack || (row.is_from_me ? isUnsent(row, time, context.now) : row.deleted_from !== null)) return [];
    const sender = addressIn(row.sender) || "unknown";
    const name = personAt(sender)?.name;
    const address = addressIn(row.chat_address) || (row.chat_row === null ? sender : "");
    const attached = row.files || words?.includes("\uFFFC") ? ` [file: ${row.files ?? "attachment"}]` : "";
    const text = ((words ?? "").replace(/ ?\uFFFC+ ?/g, " ").trim() + attached).trim();
    return [
      {
        key: String(row.guid ?? row.row),
        chat: personAt(address)?.id ?? (address || String(row.chat_row)),
        fromMe: Boolean(row.is_from_me),
        time,
        from: name ? `${name} <${sender}>` : sender,
        subject: firstText(row.chat_name) || undefined,
        text: [firstText(row.subject), text].filter(Boolean).join("\n"),
        bulk: Boolean(row.is_spam) || BULK.includes(Number(row.is_filtered)),
        unreadable: words === undefined ? "its attributedBody has an unknown form" : undefined,
      },
    ];
  });
  yield* unanswered(withoutReactions(messages), context);
};
