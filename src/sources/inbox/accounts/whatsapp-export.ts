import fs from "node:fs";
import { Fault } from "../../../base/errors.ts";
import { decode, MALFORMED } from "../../../base/text/decode.ts";
import { fold, suggest } from "../../../base/text/strings.ts";
import { DAY, fromWall, MINUTE } from "../../../base/time/zone.ts";
import type { ReadAccount } from "../account.ts";
import { type ChatMessage, unanswered } from "../chat.ts";
import { append, type Line, orderOf, parseLines, partsOf } from "./whatsapp-lines.ts";

/** Messages that cross can be out of order by this much. */
const CROSSING = 5 * MINUTE;

type Stamped = Line & { wall: number };

/** A line from an earlier time, or a notice from the future, was pasted into the message above it. It must not answer the chat. */
function withPastedLines(lines: Stamped[], isMine: (line: Line) => boolean, now: number): Stamped[] {
  const own: Stamped[] = [];
  for (const line of lines) {
    const last = own.at(-1);
    const isReceived = last?.author !== undefined && !isMine(last);
    const isOdd = last && (line.wall < last.wall - CROSSING || (line.author === undefined && line.wall > now + DAY));
    if (last && isReceived && isOdd) append(last, line.whole);
    else own.push(line);
  }
  return own;
}

async function readChat(file: string): Promise<Buffer> {
  if (!/\.zip$/i.test(file)) return fs.readFileSync(file);
  const archive = await (await import("../../../base/files/archive.ts")).openArchive(file);
  const texts = [...archive].filter(([name]) => /\.txt$/i.test(name));
  const [, read] = texts.find(([name]) => /_chat\.txt$|whatsapp/i.test(name)) ?? texts[0] ?? [];
  if (!read) throw new Fault(`${file} holds no .txt file. Export the chat again.`);
  return read();
}

export const readWhatsAppExport: ReadAccount<"whatsapp-export"> = async function* ({ path, me, dateOrder }, context) {
  const file = context.path(path);
  const chat = decode(await readChat(file));
  if (chat.malformed) context.warn(`${file}: ${MALFORMED}`);
  const lines = parseLines(chat.text);
  if (lines.length === 0)
    throw new Fault(`${file} has no line that starts with a date and a time. Check that it is an exported chat.`);
  const order = dateOrder ?? orderOf(lines, file);
  const repeats = new Map<string, number>();
  const isMine = ({ author }: Line): boolean => fold(author ?? "") === fold(me.trim());
  const stamped = lines.map((line): Stamped => {
    const [year, month, day] = partsOf(line.date, order);
    if (month > 12 || day > 31)
      throw new Fault(`${file}: ${line.date.join("/")} is no date in the order ${order}. Mend dateOrder.`);
    return { ...line, wall: Date.UTC(year, month - 1, day, ...line.clock) };
  });
  const messages = withPastedLines(stamped, isMine, context.now).flatMap((line): ChatMessage[] => {
    const { wall, author, text } = line;
    if (author === undefined) return [];
    // An export has no ids, and "ok" may be said twice in a minute.
    const said = JSON.stringify([wall, author, text.trim()]);
    repeats.set(said, (repeats.get(said) ?? 0) + 1);
    return [
      {
        key: said + repeats.get(said),
        chat: "",
        fromMe: isMine(line),
        time: fromWall(wall, context.zone),
        from: author,
        text: text.trim(),
      },
    ];
  });
  const authors = [...new Set(messages.map(({ from }) => from))];
  if (authors.length > 1 && !messages.some(({ fromMe }) => fromMe))
    context.warn(`"${me}" never writes in this chat, so all of it is pending. Check \`me\`.${suggest(me, authors)}`);
  yield* unanswered(messages, context);
};
