/** Makes items of stored facts. Every word that one shows is looked up again in its message or its note. */

import { type Audience, narrowest } from "../../base/audience.ts";
import { digest } from "../../base/hash.ts";
import { type Fact, type Item, isFact, isNote, type Message, type Note, nameOf } from "../../base/item.ts";
import { lazy } from "../../base/memo.ts";
import { isTelling, mentions, spanOf } from "../../base/text/quotation.ts";
import { sentencesAround } from "../../base/text/sentences.ts";
import type { Span } from "../../base/text/span.ts";
import { fold } from "../../base/text/strings.ts";
import { isInQuotation } from "../../payload/external.ts";
import { afterQuotation } from "../../payload/facts.ts";
import { canBeOutdated, speakerOf } from "../../payload/suggestions/suggestion.ts";
import { type Page, type StoredFact, withoutContext } from "./ledger.ts";
import type { FindMessage } from "./messages.ts";
import { findLine } from "./outdated.ts";

/** What one agent's facts are looked up in. */
export interface Lookups {
  findMessage: FindMessage;
  /** The notes that can be outdated, by their ids. */
  notes(): Map<string, Note>;
  /** The titles of notes and the subjects of logged facts, in lower case. */
  subjects(): Map<string, Audience>;
  /** Some notes could not be read, so one that is missing may only seem so. */
  lacksNotes: boolean;
}

/** A note's path, its name, its aliases, and the heading that it starts with. */
export const titlesOf = (note: Note): string[] => [
  note.title,
  note.title.replace(/\.\w+$/, ""),
  nameOf(note),
  ...(note.names ?? []),
  ...(/^# (.+)/m.exec(note.text.slice(0, 1000))?.slice(1) ?? []),
];

export function lookupsIn(items: Item[], findMessage: FindMessage, lacksNotes: boolean): Lookups {
  const named = (item: Item): [string, Audience][] =>
    (isNote(item) ? titlesOf(item) : isFact(item) ? [item.group] : []).map((name) => [fold(name), item.audience]);
  return {
    findMessage,
    lacksNotes,
    notes: lazy(() => new Map(items.filter(canBeOutdated).map((note) => [note.id, note]))),
    // Of two with one name, the one that more may see comes last, and counts.
    subjects: lazy(() => new Map(items.flatMap(named).sort(([, a], [, b]) => Number(a.isOpen) - Number(b.isOpen)))),
  };
}

/** All of a message that a subject can be taken from. */
export const wordsOf = ({ author = "", where, said }: Message): string => `${author}\n${where}\n${said}`;

const holding =
  (quote: string) =>
  ({ said }: Message): boolean =>
    spanOf(quote, said) !== undefined;

/** Whole sentences, so that "pay by card" is never shown without its "we will not". */
function sentencesAt({ said }: Message, span: Span): string {
  const { words, span: whole } = sentencesAround(said, span);
  return isInQuotation(said, whole) ? `> ${words}` : words;
}

/** Who may see the subject's words, if they still stand somewhere. */
function sourceOfSubject(stored: StoredFact, quoted: Message[], lookups: Lookups): Audience | "away" | "gone" {
  const { subject, subjectFrom } = stored;
  const hasIt = (message: Message): boolean => mentions(wordsOf(message), subject);
  const near = quoted.find(hasIt)?.audience ?? lookups.subjects().get(fold(subject));
  if (near) return near;
  const message = subjectFrom ? lookups.findMessage(subjectFrom, hasIt) : "gone";
  if (typeof message !== "string") return message.audience;
  return lookups.lacksNotes ? "away" : message;
}

interface Resolved {
  /** Absent while its message is away. */
  fact?: Fact;
  /** What the ledger may still hold of it. */
  remains?: StoredFact;
}

export function resolveFact(page: Page, stored: StoredFact, lookups: Lookups): Resolved {
  const { findMessage, notes, lacksNotes } = lookups;
  const message = findMessage(page, holding(stored.quote));
  if (typeof message === "string") return message === "away" ? { remains: stored } : {};
  const span = spanOf(stored.quote, message.said) as Span;

  const earlier = stored.context ? findMessage(stored.context, holding(stored.context.quote)) : "gone";
  if (earlier === "away" && !isTelling(stored.quote)) return { remains: stored };
  const kept = earlier === "gone" ? withoutContext(stored) : stored;
  if (!kept) return {};
  const context =
    typeof earlier === "string"
      ? undefined
      : { message: earlier, said: sentencesAt(earlier, spanOf(stored.context?.quote ?? "", earlier.said) as Span) };
  const quoted = [message, ...(context ? [context.message] : [])];

  const lines = stored.outdates.map((line) => findLine(line, notes()));
  const outdates = lines.filter((line) => line !== undefined);
  const note = notes().get(outdates[0]?.note ?? "");
  const source = sourceOfSubject(stored, quoted, lookups);
  const subject =
    typeof source === "string"
      ? { name: note ? nameOf(note) : message.where, audience: (note ?? message).audience }
      : { name: stored.subject, audience: source };

  const key = `fa_${digest(`${message.key} ${stored.quote}`).slice(0, 8)}`;
  const said = sentencesAt(message, span);
  const { until, ends } = stored;
  return {
    fact: {
      kind: "fact",
      id: `fact:${key}`,
      key,
      section: "Facts",
      group: subject.name,
      trust: quoted.every(({ trust }) => trust === "own") ? "own" : "external",
      isOwners: message.isOwners,
      audience: narrowest(subject.audience, ...quoted.map(({ audience }) => audience)),
      author: speakerOf(message),
      time: message.time,
      text: said + afterQuotation({ until, context }),
      said,
      passage: { key: message.key, span },
      message,
      context,
      until,
      outdates,
      ends,
    },
    remains: {
      ...kept,
      ...(source === "gone" && { subject: "", subjectFrom: undefined }),
      outdates: kept.outdates.filter((_, place) => lacksNotes || lines[place]),
    },
  };
}
