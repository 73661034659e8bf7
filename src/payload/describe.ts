/** Writes the manifest of what `render` has put in order. */

import { type Audience, OPEN } from "../base/audience.ts";
import { digest } from "../base/hash.ts";
import type { Item, LineItem, Message, Note, Section } from "../base/item.ts";
import { isEvent, isFact, isFeedback, isMessage, isNote, parentOf } from "../base/item.ts";
import { withoutPrivateAdditions } from "./discreet.ts";
import { type Form, type Layout, sectionOpening } from "./layout.ts";
import type { LinePart, NotePart, Part, Range } from "./manifest.ts";
import type { Piece, RenderedSection } from "./render.ts";
import type { Block } from "./size.ts";
import { type RenderedStatus, STATUS_HEADING } from "./status.ts";

type Placed = Pick<NotePart, "section" | "range" | "under" | "wordsStart" | "audience" | "discreet">;

const mediumOf = (item: Item): Message["medium"] | undefined => (isMessage(item) ? item.medium : undefined);

function nameOf(item: LineItem): string | undefined {
  if (isFact(item) || isEvent(item)) return `[${item.key}]`;
  if (item.kind === "suggestion")
    return item.fact && `${item.takenFrom?.title} beside the words of ${item.fact.author}`;
  if (item.kind === "task")
    return item.takenFrom && `a task in ${item.takenFrom.title}, ${item.isPlanned ? "planned for" : "due"} ${item.due}`;
  const isNamed = isFeedback(item) ? item.isCorrection && item.section !== "Earlier" : mediumOf(item) === "inbox";
  return isNamed && "key" in item ? `[${item.key}]` : undefined;
}

function gistOf(item: LineItem): string | undefined {
  if (isEvent(item)) return digest(`${item.slot.when} ${item.text.split("\n", 1)[0]} ${item.marks?.length}`);
  return item.kind === "suggestion" && item.quotes ? digest(`${item.quotes.said} ${item.marks?.length}`) : undefined;
}

function notePart(note: Note, form: Form, placed: Placed, layout: Layout): NotePart {
  const { id, title, time, section, place, takenFrom, inPlayAs, isContinued } = note;
  return {
    kind: "note",
    id,
    ...placed,
    time,
    title: layout.label(title),
    fromNote: takenFrom?.title ?? (place && title),
    form: form === "brief" ? form : form === "whole" && !isContinued ? form : "part",
    isLasting: (place !== undefined && section !== "Daily notes" && section !== "Earlier") || undefined,
    isSnapshot: note.isSnapshot,
    isFiller: inPlayAs === "next best" || undefined,
    isEmbedded: takenFrom && true,
  };
}

function linePart(item: LineItem, form: Form, placed: Placed, layout: Layout): LinePart {
  const name = nameOf(item);
  const fact = isFact(item) ? item : item.kind === "suggestion" ? item.fact : undefined;
  return {
    kind: item.kind,
    id: item.id,
    ...placed,
    time: item.time,
    fromNote: item.kind === "task" || item.kind === "suggestion" ? item.takenFrom?.title : undefined,
    fromMessage: item.kind === "suggestion" ? item.quotes?.id : isMessage(item) ? item.id : fact?.message?.id,
    fromContext: fact?.context?.message.id,
    medium: mediumOf(item),
    group: item.group && layout.label(item.group),
    parent: parentOf(item)?.id,
    isCorrection: (isFeedback(item) && item.isCorrection) || undefined,
    isExcerpt: (isMessage(item) && (form !== "whole" || item.isTrimmed)) || undefined,
    gist: gistOf(item),
    slot: isEvent(item) ? item.slot : undefined,
    name: name && layout.label(name),
  };
}

const published = ({ isOpen, room }: Audience): Part["audience"] =>
  isOpen ? OPEN : room ? { isOpen, room } : undefined;

/** Whether a piece may appear where other people read, and in which words. */
function inRooms(piece: Piece, section: Section, layout: Layout): Pick<Part, "audience" | "discreet"> {
  const { block } = piece;
  const ifOther = (text: string): string | undefined => (text.trimEnd() === block.text.trimEnd() ? undefined : text);
  if (piece.role === "count") return { audience: published(piece.after.audience) };
  if (piece.role === "shared line") return { audience: published(piece.audience) };
  if (piece.role !== "item")
    return block === layout.sectionHeading(section) ? { discreet: ifOther(sectionOpening(section, false)) } : {};
  const audience = published(piece.audience);
  // The Inbox can be let in by a setting.
  const plain = (audience || section === "Inbox") && withoutPrivateAdditions(piece.item);
  return { audience, discreet: plain ? ifOther(layout.block(plain, piece.form).text) : undefined };
}

/** `start` is where the first section begins. Status follows the last. */
export function partsOf(sections: RenderedSection[], status: RenderedStatus, start: number, layout: Layout): Part[] {
  const parts: Part[] = [];
  const places = new Map<Block, number>();
  let end = start;
  for (const { title: section, pieces } of sections) {
    for (const piece of pieces) {
      const { block, headings = [] } = piece;
      const range: Range = [end, end + block.size.bytes];
      const under = headings.flatMap((heading) => places.get(heading) ?? []);
      const placed = { section, range, under, ...inRooms(piece, section, layout) };
      const withWords = { ...placed, wordsStart: end + (block.lead ?? 0) };
      end = range[1];
      if (piece.role === "heading") places.set(block, parts.push({ kind: "heading", ...placed }) - 1);
      else if (piece.role === "count") parts.push({ kind: "count", ...placed });
      else if (piece.role === "shared line")
        parts.push({ kind: "note", id: `shared:${piece.sign}`, ...withWords, title: piece.sign, form: "whole" });
      else if (piece.role === "item")
        parts.push(
          isNote(piece.item)
            ? notePart(piece.item, piece.form, withWords, layout)
            : linePart(piece.item, piece.form, withWords, layout),
        );
    }
  }
  const heading: Part = { kind: "heading", section: "Status", range: [end, end + STATUS_HEADING.length], under: [] };
  const news = status.news.map(({ id, name, audience, range: [from, to] }): LinePart => {
    return {
      kind: "status",
      id,
      section: "Status",
      range: [end + from, end + to],
      under: [parts.length],
      wordsStart: end + from,
      name,
      audience,
    };
  });
  return [...parts, heading, ...news];
}
