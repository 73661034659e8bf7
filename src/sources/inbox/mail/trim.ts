/** Cuts what is surely history. What may be the sender's words, or may be news to the reader, stays and is marked as quoted. */

import { escapeRegExp, oneLine, plural } from "../../../base/text/strings.ts";
import { boundaryAt } from "./boundary.ts";
import { isByOutsider, isNewToReader, type Party } from "./parties.ts";
import { headersOf, type Part, partsOf, unquoted } from "./parts.ts";
import { withoutSignature } from "./signature.ts";
import { POINTS_BELOW, PREFIXED_SUBJECT, REPLY_SUBJECT } from "./words.ts";

/** In characters: how much of a quote stands before the answer to it, and the longest one that a sender is likely to have typed. */
const QUESTION = 120;
const TYPED_QUOTE = 400;
const LONGEST_INPUT = 200_000;

const WITH_ANSWERS = "Earlier mail, which may have the sender's answers in it";
const UNSEEN = "You may not have been sent this earlier mail";
const IN_DOUBT = "An earlier mail, or the sender's own words";

export interface Envelope {
  subject: string;
  sender: Party;
  /** The owner of the mailbox, or all the recipients when it is not known which that is. */
  readers: Party[];
  /** All in To and Cc. Empty for a list's mail, whose members are not known. */
  recipients: Party[];
}

export interface Trimmed {
  text: string;
  /** It keeps a mail that is not the sender's. */
  keepsMail: boolean;
}

/** What the rest of the mail says about its quoted parts. */
interface Signs extends Envelope {
  isReply: boolean;
  mayBeForward: boolean;
  hasOwnWords: boolean;
  pointsBelow: boolean;
  /** The sender wrote under a quote. */
  answersBetween: boolean;
  firstQuote: Part | undefined;
  /** Finds an answer that is tagged with the sender's name or initials. */
  tag: RegExp;
}

const hasWords = (lines: string[]): boolean => lines.some((line) => /[^\s\p{P}>=+~]/u.test(line));
const countOf = (lines: string[]): number => lines.filter((line) => unquoted(line) !== "").length;

/** "Hi Ada," or a line that starts with the sender's whole name. */
const isGreeting = (line: string, names: string[]): boolean =>
  /^\S+(?: \S+)?,$|^(?:Hi|Hello|Dear|Hey) \S+$/.test(line) || (names.length > 1 && line.startsWith(names.join(" ")));

/** Without what may be a signature, or the footer that a mailing list adds. */
function aboveSignature(lines: string[]): string[] {
  const mark = lines.findIndex((line) => /^(?:--|_{2,})$/.test(line));
  return mark < 0 ? lines : lines.slice(0, mark);
}

const asQuoted = (lines: string[]): string[] =>
  lines.map((line) => (line === "" || line.startsWith(">") ? line : `> ${line}`));

function tagOf(names: string[]): RegExp {
  const initials = names.length > 1 ? [names, [names[0], names.at(-1)], names.toReversed()] : [];
  const forms = [names.join(" "), ...names, ...initials.map((some) => some.map((name) => name?.[0]).join(""))];
  const any = `(?:${forms.filter(Boolean).map(escapeRegExp).join("|") || "$."})`;
  return new RegExp(
    String.raw`\[in red: |[[(<{]${any}[\])>}](?! ?[(<]?(?:https?|mailto):)|(?:^|[?.] )[ \t>*-]{0,9}${any} ?(?::|>>?) ?\S|\? *(?:[-=]{1,2}>|→) ?\S`,
    "imu",
  );
}

/** Without the older mails in it, between whose lines nobody answers. */
function newestMail({ form, lines }: Part): string[] {
  const own = form === "quote" ? lines.filter((line) => !unquoted(line).startsWith(">")) : lines;
  const inner = own.map(unquoted);
  const next = inner.findIndex((_, at) => at > 0 && boundaryAt(inner, at)?.kind === "answered");
  return next < 0 ? own : own.slice(0, next);
}

/** Outlook for Mac indents the old mail, and not what is typed into it. */
function hasOutdentedLines(lines: string[]): boolean {
  const written = lines.filter(Boolean);
  const indented = written.filter((line) => /^\s/.test(line)).length;
  return /^\s/.test(written[0] ?? "") && indented < written.length && 2 * indented >= written.length;
}

/** What the lines under a quote answer: its last question, or else its last paragraph that is more than a greeting. */
function questionIn(quote: string[]): string {
  const text = aboveSignature(quote.map(unquoted)).join("\n").trim();
  if (text.length <= QUESTION) return oneLine(text);
  const paragraphs = text.split("\n\n").map(oneLine);
  const asked = paragraphs
    .findLast((paragraph) => /[?？](?:\s|$)/.test(paragraph))
    ?.replace(/(?<=[?？])\s[^?？]*$/, "");
  const last =
    asked ?? paragraphs.findLast((paragraph) => / \p{Ll}+[.!]|。/u.test(paragraph)) ?? paragraphs.at(-1) ?? "";
  return last.length > QUESTION ? `…${last.slice(-QUESTION).replace(/^\S* /, "")}`.toWellFormed() : last;
}

interface Kept {
  lines: string[];
  /** How many lines were cut. */
  cut: number;
  isMail?: boolean;
}

/** `isAnswered` says that the sender wrote under this part. */
function keptOf(part: Part, isAnswered: boolean, signs: Signs): Kept {
  const { form, kind, head, lines } = part;
  const keep = (label: string, body: string[]): Kept => ({
    lines: [`[${label}:]`, ...asQuoted([...head, ...body])],
    cut: countOf(lines) - countOf(body),
    isMail: true,
  });
  if (kind === "forwarded") return keep("Forwarded mail", lines);
  // A quote that nothing introduces may be the sender's way to set off a passage, or a "greater than".
  const isTyped = lines.join("").length <= TYPED_QUOTE || (isAnswered && part === signs.firstQuote);
  if (!kind && (!signs.isReply || isTyped)) return { lines, cut: 0 };
  if (!signs.isReply && (signs.mayBeForward || form === "embedded" || head.length === 0))
    return keep(kind === "doubt" ? IN_DOUBT : "Forwarded or earlier mail", lines);

  if (isNewToReader(headersOf(part), signs.sender, signs.readers)) return keep(UNSEEN, lines);
  // Outlook for Mac writes a forward just as it writes a reply: an "… wrote:" line, and the mail indented below it.
  const isEmbedded = form === "embedded";
  const isIndented = isEmbedded && /^\s/.test(lines[0] ?? "");
  if (isIndented && isByOutsider(head, signs.sender, signs.recipients)) return keep(UNSEEN, lines);

  const newest = newestMail(part);
  if (isEmbedded && !signs.hasOwnWords) return keep(WITH_ANSWERS, lines);
  const mayHoldAnswers =
    signs.tag.test(newest.join("\n")) ||
    (isEmbedded && hasOutdentedLines(newest)) ||
    (!signs.answersBetween && (signs.pointsBelow || !signs.hasOwnWords));
  if (mayHoldAnswers) return keep(WITH_ANSWERS, newest);
  if (isEmbedded && kind === "doubt") return keep(IN_DOUBT, newest);
  const question = isAnswered ? questionIn(newest) : "";
  const isWhole = question !== "" && question === oneLine(lines.map(unquoted).join(" "));
  return {
    lines: question ? [`> ${question}`] : [],
    cut: isWhole ? 0 : Math.max(1, countOf(lines) - Number(question !== "")),
  };
}

export function trimMail(text: string, envelope: Envelope): Trimmed {
  const { subject, sender } = envelope;
  const lines = text
    .slice(0, LONGEST_INPUT)
    .replace(/\r\n?/g, "\n")
    .replaceAll("\u00A0", " ")
    // Newsletters pad their preview text with these.
    .replace(/(?: ?(?:\u034F|\u200C)){2,}/g, " ")
    .split("\n")
    .map((line) => line.trimEnd());
  const names = (sender.name || sender.address || "").replace(/@.*/, "").match(/\p{L}{2,}/gu) ?? [];
  const parts = partsOf(lines);
  const ownLines = parts.map((part) =>
    part.form === "own" ? withoutSignature(["", ...part.lines], names).slice(1) : [],
  );
  // A signature that stayed is no answer.
  const answers = (at: number): boolean => hasWords(aboveSignature(ownLines[at + 1] ?? []));
  const isReply = REPLY_SUBJECT.test(subject);
  const signs: Signs = {
    ...envelope,
    isReply,
    mayBeForward: !isReply && PREFIXED_SUBJECT.test(subject),
    hasOwnWords: hasWords(ownLines.flat().filter((line) => !isGreeting(line, names))),
    pointsBelow: POINTS_BELOW.test(ownLines.flat().join(" ")),
    answersBetween: parts.some(({ form }, at) => form === "quote" && answers(at)),
    firstQuote: parts.find(({ form }) => form === "quote"),
    tag: tagOf(names),
  };
  const kept = parts.map(
    (part, at): Kept =>
      part.form === "own" ? { lines: ownLines[at] ?? [], cut: 0 } : keptOf(part, answers(at), signs),
  );

  const cut = kept.reduce((sum, part) => sum + part.cut, 0);
  const hadSignature = parts.some((part, at) => part.form === "own" && part.lines.length !== ownLines[at]?.length);
  const lost = [hadSignature && "a signature", cut > 0 && `${plural(cut, "line")} of earlier mail`].filter(Boolean);
  const words = kept
    .flatMap((part) => part.lines)
    .join("\n")
    .replace(/^>[>\s]*$/gm, "")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
  const notice = lost.length > 0 ? `\n[Left out: ${lost.join(" and ")}]` : "";
  return { text: (words + notice).trim(), keepsMail: kept.some(({ isMail }) => isMail) };
}
