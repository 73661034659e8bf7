import fs from "node:fs";
import { Fault } from "../../../base/errors.ts";
import { decode, guessWarning } from "../../../base/text/decode.ts";
import { fold, suggest } from "../../../base/text/strings.ts";
import { fromWall } from "../../../base/time/zone.ts";
import type { ReadAccount } from "../account.ts";
import { type ChatMessage, unanswered } from "../chat.ts";

const MORNING = String.raw`a\.? ?m\.?|vorm\.|morgens|nachts|da manhã|da madrugada|上午|凌晨|清晨|早上|午前|오전|ص`;
const AFTERNOON = String.raw`p\.? ?m\.?|nachm\.|mittags|abends|da tarde|da noite|下午|中午|傍晚|晚上|午後|오후|م`;
const HALF = `(${MORNING}|${AFTERNOON})?`;
const DATE = String.raw`(\d{1,4})[./年년-] ?(\d\d?)[./月월-] ?(\d{1,4})[.日일]?`;
const TIME = String.raw`${HALF} ?(\d\d?)(?:[:.]| h )(\d\d)(?:[:.](\d\d))? ?${HALF}`;
/** `[date, time] ` on iOS, `date, time - ` on Android. */
const HEAD = String.raw`^\[?${DATE}[,،]? ?(?:(?:klo|kl\.|à|às|um) )?${TIME}(?:\] ?| [-–] )(.*)`;

interface Line {
  date: [string, string, string];
  clock: [hour: number, minute: number, second: number];
  author: string | undefined;
  text: string;
}

function parseLines(chat: string): Line[] {
  const [head, afternoon] = [new RegExp(HEAD, "i"), new RegExp(`^(?:${AFTERNOON})$`, "i")];
  const lines: Line[] = [];
  let bracketed: boolean | undefined;
  for (const raw of chat.split("\n")) {
    const plain = raw.replace(/[\u200E\u200F\u202A-\u202E]/g, "").replace(/[\u00A0\u202F]/g, " ");
    const stamp = plain.slice(0, 40).replace(/(?<!: .*)[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16));
    const [, a, b = "", c = "", before, hour, minute, second = 0, after, rest = ""] =
      head.exec(stamp + plain.slice(40)) ?? [];
    const last = lines.at(-1);
    if (a !== undefined) bracketed ??= plain.startsWith("[");
    // A line in the other style was pasted into a message.
    if (a === undefined || plain.startsWith("[") !== bracketed) {
      if (last) last.text += `\n${plain}`;
      continue;
    }
    const half = before ?? after;
    const [, author, text = rest] = /^([^:]{1,100}): ?(.*)/.exec(rest) ?? [];
    // iOS puts a direction mark before the text of its own notices, and before the whole line of an attachment.
    // A location or a poll has the first mark too, and a colon after it.
    const isNotice = /^[^\u200E].*?\] [^:]*: \u200E[^:]*$/.test(raw);
    const clock: Line["clock"] = [
      half ? (Number(hour) % 12) + (afternoon.test(half) ? 12 : 0) : Number(hour),
      Number(minute),
      Number(second),
    ];
    lines.push({ date: [a, b, c], clock, author: isNotice ? undefined : author?.replace(/^~ ?/, ""), text });
  }
  return lines;
}

function orderOf(lines: Line[], file: string): "dmy" | "mdy" | "ymd" {
  if (lines.some(({ date }) => date[0].length === 4)) return "ymd";
  const [dayFirst, monthFirst] = [0, 1].map((at) => lines.some(({ date }) => Number(date[at]) > 12));
  if (dayFirst !== monthFirst) return dayFirst ? "dmy" : "mdy";
  const unclear = lines.find(({ date }) => Number(date[0]) !== Number(date[1]));
  if (!unclear) return "dmy";
  throw new Fault(
    `${file}: the date ${unclear.date.join("/")} can be read in two ways. Set dateOrder to "dmy" or "mdy" for this account.`,
  );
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
  if (chat.guessed) context.warn(`${file}: ${guessWarning(chat.guessed)}`);
  const lines = parseLines(chat.text);
  if (lines.length === 0)
    throw new Fault(`${file} has no line that starts with a date and a time. Check that it is an exported chat.`);
  const order = dateOrder ?? orderOf(lines, file);
  const repeats = new Map<string, number>();
  const messages = lines.flatMap(({ date, clock, author, text }): ChatMessage[] => {
    const [year = 0, month = 0, day = 0] = [..."ymd"].map((part) => Number(date[order.indexOf(part)]));
    if (month > 12 || day > 31)
      throw new Fault(`${file}: ${date.join("/")} is no date in the order ${order}. Mend dateOrder.`);
    if (author === undefined) return [];
    const wall = Date.UTC(year < 100 ? 2000 + year : year, month - 1, day, ...clock);
    // An export has no ids, and "ok" may be said twice in a minute.
    const said = JSON.stringify([wall, author, text.trim()]);
    repeats.set(said, (repeats.get(said) ?? 0) + 1);
    return [
      {
        key: said + repeats.get(said),
        chat: "",
        fromMe: fold(author) === fold(me.trim()),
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
