import type { Attachment, ParsedMail } from "mailparser";
import { causeOf } from "../../../base/errors.ts";
import { decode } from "../../../base/text/decode.ts";
import { formatNumber, shorten } from "../../../base/text/strings.ts";
import type { Pending, SyncContext } from "../account.ts";
import { headerOf, isBulk, parse, recipientsOf, senderOf } from "./headers.ts";
import { textOfHtmlMail } from "./html.ts";
import { readInvitation } from "./invitation.ts";
import type { Party } from "./parties.ts";
import { trimMail } from "./trim.ts";

/** In characters. Addresses get as much again, so that a newsletter's links cannot push out its words. */
const LONGEST_TEXT = 2000;
const LONGEST_WITH_OTHER_MAIL = 8000;
/** A longer address is nearly all tracking, and loses its query. */
const LONGEST_ADDRESS = 400;
const DEEPEST_MAIL = 3;
const MOST_MAILS = 10;

/** Of what is kept for `read` and `recall`. */
const LONGEST_WHOLE = 1_000_000;

const WRONG_CHARSET =
  "\n[Some characters read as \uFFFD, as the mail names the wrong charset. Open it in its own app.]";

const WEB_ADDRESS = /https?:\/\/[^\s<>()"]+/g;

type Context = Pick<SyncContext, "redact" | "zone">;

export type Mail = Omit<Pending, "key" | "time">;

function readersOf(mail: ParsedMail): Party[] {
  const recipients = recipientsOf(mail);
  const delivered = (headerOf(mail, "delivered-to") ?? headerOf(mail, "x-original-to"))?.toLowerCase();
  const owner = recipients.find(({ address }) => address && address.toLowerCase() === delivered);
  return owner ? [owner] : recipients;
}

const wordsOf = (text: string): Set<string> => new Set(text.toLowerCase().match(/[\p{L}\p{N}]+/gu));

function shareKept(text: string, other: string): number {
  const [words, known] = [[...wordsOf(text)], wordsOf(other)];
  return words.filter((word) => known.has(word)).length / Math.max(1, words.length);
}

/** People see the HTML. The plain text marks quotes better, but counts only when it has all that the HTML says. */
function bodyOf({ text = "", html }: ParsedMail): string {
  const seen = html ? textOfHtmlMail(html) : "";
  if (wordsOf(seen).size === 0) return text.trim() ? text : seen;
  const hasMarks = /~|\^\d|\[in red: /.test(seen);
  if (!hasMarks && shareKept(seen, text) === 1) return text;
  // The HTML can be the stub too, as when it is one picture.
  const isShort = text.length > 2 * seen.replace(WEB_ADDRESS, "").replace(/\[image: .*?\]/g, "").length;
  const hasOnlyPictures = wordsOf(seen.replace(/\[image: .*?\]|\(https?:\S+/g, "")).size === 0;
  return isShort && (text.length > 200 || hasOnlyPictures) && shareKept(text, seen) < 0.5 ? `${seen}\n\n${text}` : seen;
}

/** Where a link leads, without a mail filter's wrapping or a long tail of tracking. */
function shortAddress(address: string): string {
  const isWrapped = /^https:\/\/[\w.-]+\.safelinks\.protection\.outlook\.com\//.test(address);
  const target = (isWrapped && URL.parse(address)?.searchParams.get("url")) || address;
  return target.length > LONGEST_ADDRESS ? `${target.replace(/[?#].*/, "").slice(0, LONGEST_ADDRESS / 4)}…` : target;
}

function cut(words: string, longest: number): string {
  const addresses = words.slice(0, 2 * longest).match(WEB_ADDRESS) ?? [];
  const room = longest + Math.min(longest, addresses.join("").length);
  if (words.length <= room) return words;
  return `${shorten(words, room)} [${formatNumber(words.length - room)} more characters in the mail]`;
}

const isCalendar = ({ contentType, filename = "" }: Attachment): boolean =>
  /^(?:text\/calendar|application\/ics)$/.test(contentType) || /\.ics$/i.test(filename);

const isMail = ({ contentType, filename = "" }: Attachment): boolean =>
  /^message\/(?:rfc822|global)$/.test(contentType) || /\.eml$/i.test(filename);

const nameOf = ({ filename, contentType, related }: Attachment): string =>
  `[${related && contentType.startsWith("image/") ? "image" : "file"}: ${filename ?? contentType}]`;

async function attachedText({ content }: Attachment, context: Context, depth: number): Promise<string> {
  const mail = await parse(content);
  const date = headerOf(mail, "date");
  const head = [`From: ${senderOf(mail)}`, date && `Date: ${date}`, mail.subject && `Subject: ${mail.subject}`];
  const lines = [...head, (await textOf(mail, context, depth + 1)).whole].filter(Boolean).join("\n").split("\n");
  return ["[Attached mail:]", ...lines.map((line) => line && `> ${line}`)].join("\n");
}

/** An invitation first, then the words, then what is attached. */
async function textOf(mail: ParsedMail, context: Context, depth = 0): Promise<{ short: string; whole: string }> {
  const invitations = new Map(
    mail.attachments.filter(isCalendar).map((part) => [part, readInvitation(decode(part.content).text, context.zone)]),
  );
  const read = [...invitations.values()].filter((invitation) => invitation !== undefined);
  // The reader has not seen the history of an attached mail, so it counts as forwarded.
  const envelope = {
    subject: depth > 0 ? "Fwd:" : (mail.subject ?? ""),
    sender: mail.from?.value[0] ?? {},
    readers: readersOf(mail),
    recipients: headerOf(mail, "list-id") ? [] : recipientsOf(mail),
  };
  const body = bodyOf(mail);
  const description = read[0] && shareKept(read[0].description, body) < 1 / 2 ? read[0].description : "";
  // Redaction comes before any cut, which could otherwise leave half a secret.
  const { text, keepsMail } = trimMail(context.redact(`${description}\n${body}`), envelope);
  const mails = depth < DEEPEST_MAIL ? mail.attachments.filter(isMail).slice(0, MOST_MAILS) : [];
  const attached = await Promise.all(mails.map((part) => attachedText(part, context, depth).catch(() => nameOf(part))));
  const files = mail.attachments.filter((part) => !invitations.get(part) && !mails.includes(part)).map(nameOf);
  const words = [text, ...attached].filter(Boolean).join("\n");
  const longest = keepsMail || attached.length > 0 ? LONGEST_WITH_OTHER_MAIL : LONGEST_TEXT;
  const shown = context.redact(words.replace(WEB_ADDRESS, shortAddress));
  // Google sends an invitation twice, as a part and as a file.
  const upTo = (length: number): string =>
    [...new Set(read.map(({ summary }) => summary)), cut(shown, length), ...files].filter(Boolean).join("\n");
  return { short: upTo(longest), whole: upTo(LONGEST_WHOLE) };
}

/** A raw message as plain text. */
export async function readMail(source: Buffer, context: Context): Promise<Mail> {
  try {
    const mail = await parse(source);
    if (!mail.from?.value[0] && !mail.subject && !mail.messageId) throw new Error("it has no mail headers");
    const { short, whole } = await textOf(mail, context);
    const remark = `${mail.subject}${mail.text}${mail.html}`.includes("\uFFFD") ? WRONG_CHARSET : "";
    return {
      from: senderOf(mail),
      subject: mail.subject,
      text: short + remark,
      whole: whole === short ? undefined : whole + remark,
      bulk: isBulk(mail),
    };
  } catch (error) {
    return { from: "unknown", text: "", unreadable: causeOf(error) };
  }
}
