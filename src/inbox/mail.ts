import { htmlToText } from "html-to-text";
import { simpleParser } from "mailparser";
import { causeOf } from "../errors.ts";
import { formatNumber, shorten } from "../text/strings.ts";
import type { Pending } from "./account.ts";

const LONGEST_TEXT = 2000;
const LONGEST_HTML = 1_000_000;

const HIDING =
  /(?:^|[;{\s"'])(?:display\s*:\s*none|visibility\s*:\s*hidden|mso-hide\s*:\s*all|color\s*:\s*transparent|(?:opacity|max-height|max-width)\s*:\s*0(?![.\d]*[1-9])|(?:left|top|text-indent)\s*:\s*-\d{3})/i;
/** Layout tools put this on wrappers whose children are visible, so it hides only an element of bare text. */
const TINY = /font-size\s*:\s*(?:0(?![.\d]*[1-9])|1px)/i;

function visibleText(source: string): string {
  const html = source.slice(0, LONGEST_HTML);
  const marked = html.replace(
    /\sstyle\s*=\s*("[^"]{0,3000}"|'[^']{0,3000}'|[^\s>]{1,300})(?=([^<>]{0,500}>[^<]{1,5000}<\/)?)/gi,
    (all, style: string, bare) => (HIDING.test(style) || (bare && TINY.test(style)) ? " hidden" : all),
  );
  // Rules inside @media apply to some screens only.
  const sheet = (html.match(/<style[^<]*/gi) ?? []).map((style) => style.split("@media")[0]).join("}");
  const classes = sheet.split("}").flatMap((rule) => {
    const [selectors = "", body = ""] = rule.replace(/^<style[^>]*>/i, "").split("{");
    return HIDING.test(body)
      ? selectors
          .split(",")
          .map((selector) => selector.trim())
          .filter((selector) => /^[a-z]*[.#][A-Za-z][\w-]*$/.test(selector))
      : [];
  });
  const skipped = [
    "[hidden]",
    "img",
    "head",
    "style",
    "script",
    "template",
    ".gmail_signature",
    ...classes.slice(0, 100),
  ];
  return htmlToText(marked, {
    wordwrap: false,
    limits: { maxDepth: 200 },
    selectors: [
      { selector: "a", options: { ignoreHref: true } },
      ...["tr", "td", "th", "h1", "h2", "h3", "h4", "h5", "h6"].map((selector) => ({
        selector,
        format: "block",
        options: { leadingLineBreaks: 1, trailingLineBreaks: 1 },
      })),
      ...skipped.map((selector) => ({ selector, format: "skip" })),
    ],
  });
}

const FORWARD = /^\s*(?:fwd?|wg|tr|rv|enc)\s*:/i;
const OLD_MESSAGE =
  /^(?:-{2,} ?(?:Original Message|Ursprüngliche Nachricht|Message d'origine|Mensaje original) ?-{2,}|(?:_{10,}\n+)?(?:From|Von|De) ?: .{1,200}\n+(?:Sent|Date|Gesendet|Envoyé|Enviado(?: el)?) ?: )/im;
const ATTRIBUTION =
  /^(?:(?:On|Am|Le|El|Em|Op|Il) .{1,200}\n?.{0,200}(?:wrote|schrieb|écrit|escribió|escreveu|schreef|scritto).{0,100}|.{0,200}\d{4}.{0,200}):[ \t]*\n{1,3}(?=>)/gm;
const SIGNATURE = /^(?:-- ?|(?:Sent from my|Get Outlook for|Von meinem|Envoyé de mon|Enviado desde mi) .{1,30})$/m;

/** What the sender wrote this time. Answers between quoted lines stay, and so does all of a forwarded message. */
function ownWords(text: string, subject: string): string {
  const lines = text
    .replace(/\r/g, "")
    .replace(/(?:\u00A0|\u034F|\u200C){2,}/g, " ")
    .slice(0, 200_000)
    .split("\n");
  const all = lines.map((line) => line.trimEnd()).join("\n");
  const fresh =
    (all.split(OLD_MESSAGE, 1)[0] ?? "")
      .replace(ATTRIBUTION, "")
      .replace(/^>.*\n?/gm, "")
      .split(SIGNATURE, 1)[0] ?? "";
  return (FORWARD.test(subject) || fresh.trim() === "" ? all : fresh).replace(/\n{3,}/g, "\n\n").trim();
}

export type Mail = Omit<Pending, "key" | "time">;

/** A raw message as short plain text. `redact` runs before the cut, which could otherwise leave half a secret. */
export async function readMail(source: Buffer, redact: (text: string) => string): Promise<Mail> {
  try {
    const mail = await simpleParser(source, {
      skipHtmlToText: true,
      skipTextToHtml: true,
      skipImageLinks: true,
      keepCidLinks: true,
    });
    const [sender] = mail.from?.value ?? [];
    if (!sender && !mail.subject && !mail.messageId) throw new Error("it has no mail headers");
    const header = (name: string): string | undefined =>
      mail.headerLines
        .find(({ key }) => key === name)
        ?.line.slice(name.length + 1)
        .trim();
    const words = redact(ownWords(mail.text?.trim() || visibleText(mail.html || ""), mail.subject ?? ""));
    const rest =
      words.length > LONGEST_TEXT ? ` [${formatNumber(words.length - LONGEST_TEXT)} more characters in the mail]` : "";
    const files = mail.attachments
      .filter(({ related }) => !related)
      .map(({ filename, contentType }) => `[file: ${filename ?? contentType}]`);
    return {
      from: sender?.name ? `${sender.name} <${sender.address}>` : sender?.address || "unknown",
      subject: mail.subject,
      text: [shorten(words, LONGEST_TEXT) + rest, ...files].filter(Boolean).join("\n"),
      bulk:
        Boolean(header("list-unsubscribe") ?? header("list-id")) ||
        /bulk|list|junk|auto-/i.test(`${header("precedence")} ${header("auto-submitted")}`),
    };
  } catch (error) {
    return { from: "unknown", text: "", unreadable: causeOf(error) };
  }
}
