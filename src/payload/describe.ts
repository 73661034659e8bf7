/** Writes the manifest of what `render` has put in order. */

import { digest } from "../base/hash.ts";
import type { Item, LineItem, Message, Note } from "../base/item.ts";
import { isFeedback, isMessage, isNote, parentOf } from "../base/item.ts";
import type { Form, Layout } from "./layout.ts";
import type { LinePart, NotePart, Part, Range } from "./manifest.ts";
import type { RenderedSection } from "./render.ts";
import type { Block } from "./size.ts";
import type { RenderedStatus } from "./status.ts";

type Placed = Pick<NotePart, "section" | "range" | "under" | "wordsStart">;

function mediumOf(item: Item): Message["medium"] | undefined {
  const medium = item.kind === "suggestion" ? item.quotes?.medium : isMessage(item) ? item.medium : undefined;
  return medium === "feedback" ? undefined : medium;
}

function nameOf(item: LineItem): string | undefined {
  if (item.kind === "task") return item.takenFrom && `a task in ${item.takenFrom.title}, due ${item.due}`;
  const isNamed = isFeedback(item) ? item.isCorrection && item.section !== "Earlier" : mediumOf(item) === "inbox";
  return isNamed && "key" in item ? `[${item.key}]` : undefined;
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
    isFiller: inPlayAs === "next best" || undefined,
    isEmbedded: takenFrom && true,
  };
}

function linePart(item: LineItem, placed: Placed, layout: Layout): LinePart {
  const name = nameOf(item);
  return {
    kind: item.kind,
    id: item.id,
    ...placed,
    time: item.time,
    fromNote: item.kind === "task" || item.kind === "suggestion" ? item.takenFrom?.title : undefined,
    fromMessage: item.kind === "suggestion" ? item.quotes?.id : isMessage(item) ? item.id : undefined,
    medium: mediumOf(item),
    group: item.group && layout.label(item.group),
    parent: parentOf(item)?.id,
    isCorrection: (isFeedback(item) && item.isCorrection) || undefined,
    gist: item.kind === "suggestion" && item.quotes ? digest(`${item.quotes.said} ${item.marks?.length}`) : undefined,
    name: name && layout.label(name),
  };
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
      const placed = { section, range, under: headings.flatMap((heading) => places.get(heading) ?? []) };
      const withWords = { ...placed, wordsStart: end + (block.lead ?? 0) };
      end = range[1];
      if (piece.role === "heading") places.set(block, parts.push({ kind: "heading", ...placed }) - 1);
      else if (piece.role === "count") parts.push({ kind: "count", ...placed, medium: mediumOf(piece.after) });
      else if (piece.role === "shared line")
        parts.push({ kind: "note", id: `shared:${piece.sign}`, ...withWords, title: piece.sign, form: "whole" });
      else if (piece.role === "item")
        parts.push(
          isNote(piece.item)
            ? notePart(piece.item, piece.form, withWords, layout)
            : linePart(piece.item, withWords, layout),
        );
    }
  }
  const news = status.news.map(({ id, name, range: [from, to] }): LinePart => {
    return {
      kind: "status",
      id,
      section: "Status",
      range: [end + from, end + to],
      under: [],
      wordsStart: end + from,
      name,
    };
  });
  return [...parts, ...news];
}
