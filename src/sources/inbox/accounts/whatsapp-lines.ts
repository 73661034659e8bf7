/** The lines of an exported WhatsApp chat. Their stamps follow the phone's language, and changed with the app's versions. */

import { Fault } from "../../../base/errors.ts";

const MORNING = String.raw`a\.? ?m\.?|vorm\.|morgens|nachts|öö|da manhã|da madrugada|上午|凌晨|清晨|早上|午前|오전|ص`;
const AFTERNOON = String.raw`p\.? ?m\.?|nachm\.|mittags|abends|ös|da tarde|da noite|下午|中午|傍晚|晚上|午後|오후|م`;
const HALF = `(${MORNING}|${AFTERNOON})?`;
const DATE = String.raw`(\d{1,4})[./年년-] ?(\d{1,4})[./月월-] ?(\d{1,4})[.日일]?`;
const TIME = String.raw`${HALF} ?(\d\d?)(?:[:.]| h )(\d\d?)(?:[:.](\d\d?))? ?${HALF}(?: Uhr| h| ч\.)?`;
/** `[date, time] ` on iOS, `date, time: ` on older ones, `date, time - ` on Android. A word such as "at" can stand before the time. */
const HEAD = new RegExp(String.raw`^(\[?)${DATE}(?!\d)\D{0,24}?${TIME}(\](?: [-–]|:)? ?| [-–] |: | )(.*)`, "i");
const IS_AFTERNOON = new RegExp(`^(?:${AFTERNOON})$`, "i");

/** Direction marks, which are dropped everywhere. */
const MARKS = /[\u200E\u200F\u202A-\u202E]/g;
/** These are dropped only before the text, from which a message's id is made. */
const OTHER_MARKS = /[\uFEFF\u061C\u200B\u2066-\u2069]/g;

const DELETED =
  /^(?:This message was deleted|You deleted this message|Diese Nachricht wurde gelöscht|Du hast diese Nachricht gelöscht|Ce message a été supprimé|Vous avez supprimé ce message|Se eliminó este mensaje|Eliminaste este mensaje|Mensagem apagada|Esta mensagem foi apagada|Você apagou esta mensagem|Questo messaggio è stato eliminato|Hai eliminato questo messaggio|Dit bericht is verwijderd|Je hebt dit bericht verwijderd|Данное сообщение удалено|Вы удалили данное сообщение|U hebt dit bericht verwijderd|Usunięto tę wiadomość|Ta wiadomość została usunięta|Bu mesaj silindi|Bu mesajı sildiniz|Esta mensagem foi eliminada|Eliminou esta mensagem|null)(?: by admin.*| as admin)?\.?$/;
/** iOS puts a direction mark before its own notices. A mark also strays into messages, so the words must fit too. */
const NOTICE = new RegExp(
  [
    "end-to-end encrypt|Ende-zu-Ende|de bout en bout|de extremo a extremo|de ponta a ponta|crittografati end-to-end",
    String.raw`\b(?:added|removed) (?:you|~|\+|\p{Lu})|\b(?:left|an admin|is a contact|pinned a message|(?:un)?blocked this \w+)\b\.?(?: Tap .*)?$`,
    "joined (?:using|from)|created (?:this |the )?group|changed (?:the (?:subject|group|settings)|this group|their phone)|code with .* changed|disappearing messages",
    "^(?:Missed )?(?:[Vv]oice|[Vv]ideo) call|^(?:Verpasster )?(?:Sprach|Video)anruf|^Appel (?:vocal|vidéo)|^(?:Llamada|Videollamada)",
    "hinzugefügt|die Gruppe verlassen|a ajouté|añadió a|adicionou",
  ].join("|"),
  "u",
);

type DateParts = [string, string, string];
type Order = "dmy" | "mdy" | "ymd";

export interface Line {
  date: DateParts;
  clock: [hour: number, minute: number, second: number];
  /** Undefined for the app's own notices, and for what is left of a deleted message. */
  author: string | undefined;
  text: string;
  /** With its stamp. */
  whole: string;
}

/** The line with its stamp in plain characters. */
function withPlainStamp(line: string): string {
  const [stamp = ""] = line.slice(0, 60).split(/(?<=: )/, 1);
  const plain = stamp.replace(OTHER_MARKS, "").replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16));
  return plain.replace(/\s/g, " ") + line.slice(stamp.length);
}

export function append(line: Line, more: string): void {
  line.text += `\n${more}`;
  line.whole += `\n${more}`;
}

export function parseLines(chat: string): Line[] {
  const lines: Line[] = [];
  let chatStyle: string | undefined;
  for (const raw of chat.split("\n")) {
    const plain = raw.replace(MARKS, "").replace(/[\u00A0\u202F]/g, " ");
    const [, bracket, a, b = "", c = "", before, hour, minute, second = 0, after, separator, rest = ""] =
      HEAD.exec(withPlainStamp(plain)) ?? [];
    const style = bracket || separator?.replace("–", "-");
    const last = lines.at(-1);
    chatStyle ??= style;
    // A line in another style was pasted into a message.
    if (a === undefined || style !== chatStyle) {
      if (last) append(last, plain);
      continue;
    }
    const half = Number(hour) > 12 ? undefined : (after ?? before);
    const [, author, text = rest] = /^(?![^:]* (?:from|to) "[^"]*:)([^:]{1,100}): ?(.*)/.exec(rest) ?? [];
    const isNotice = DELETED.test(text.trim()) || (/\] [^:]*: \u200E[^:]*$/.test(raw) && NOTICE.test(text));
    const clock: Line["clock"] = [
      half ? (Number(hour) % 12) + (IS_AFTERNOON.test(half) ? 12 : 0) : Number(hour),
      Number(minute),
      Number(second),
    ];
    // A year in the middle moves to the end, where the other orders have it.
    const date: DateParts = b.length > 2 ? [a, c, b] : [a, b, c];
    lines.push({
      date,
      clock,
      author: isNotice ? undefined : author?.replace(OTHER_MARKS, "").replace(/^~ ?/, ""),
      text,
      whole: plain,
    });
  }
  return lines;
}

export function partsOf(date: DateParts, order: Order): [year: number, month: number, day: number] {
  const part = (letter: string): number => Number(date[order.indexOf(letter)]);
  const year = part("y") < 100 ? 2000 + part("y") : part("y");
  // Thai phones count Buddhist years, in which 2026 is 2569, or 69.
  return [year > 2500 ? year - 543 : year > 2055 ? year - 43 : year, part("m"), part("d")];
}

/** The order in which every date exists or, when both will do, the only one in which the chat runs forwards. */
export function orderOf(lines: Line[], file: string): Order {
  if (lines.some(({ date }) => date[0].length === 4)) return "ymd";
  const [dayFirst, monthFirst] = [0, 1].map((at) => lines.some(({ date }) => Number(date[at]) > 12));
  if (dayFirst !== monthFirst) return dayFirst ? "dmy" : "mdy";
  const unclear = lines.find(({ date }) => Number(date[0]) !== Number(date[1]));
  if (!unclear) return "dmy";
  const runsForwards = (order: Order): boolean =>
    lines
      .map(({ date }) => partsOf(date, order).reduce((sum, part) => 100 * sum + part))
      .every((day, at, days) => day >= (days[at - 1] ?? day));
  const [only, other] = dayFirst ? [] : (["dmy", "mdy"] as const).filter(runsForwards);
  if (only && !other) return only;
  throw new Fault(
    `${file}: the date ${unclear.date.join("/")} can be read in two ways. Set dateOrder to "dmy" or "mdy" for this account.`,
  );
}
