import { type Audience, narrowest } from "../base/audience.ts";
import type { LineItem, Note, Task } from "../base/item.ts";
import {
  groupOf,
  type Item,
  isLine,
  isMessage,
  isNote,
  parentOf,
  SECTIONS,
  type Section,
  threadOf,
} from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { compareText, plural } from "../base/text/strings.ts";
import { isUnderExternalHeading } from "./external.ts";
import type { Selection } from "./fit/selection.ts";
import type { Form } from "./layout.ts";
import type { Omission } from "./omissions.ts";
import type { Block, Size } from "./size.ts";
import { sizeOf } from "./size.ts";

/** A block, with what it is and the headings that it stands under. */
export type Piece = { block: Block; headings?: Block[] } & (
  | { role: "heading" | "map" }
  | { role: "item"; item: Item; form: Form; audience: Audience }
  | { role: "shared line"; sign: string; audience: Audience }
  | { role: "count"; after: Item }
);

export interface RenderedSection {
  title: Section;
  pieces: Piece[];
  size: Size;
  /** The items, in order, without the passages that they embed. */
  shown: { item: Item; form: Form; block: Block }[];
}

const byId = (a: Item, b: Item): number => compareText(a.id, b.id);
const byTime = (a: Item, b: Item): number => (a.time ?? 0) - (b.time ?? 0) || byId(a, b);
const byPath = (a: Note, b: Note): number => compareText(a.title, b.title) || byId(a, b);
/** Named and edited notes come before the next best. */
const byReason = (a: Note, b: Note): number => Number(a.inPlayAs === "next best") - Number(b.inPlayAs === "next best");

/** By channel, then by the time of the thread, with replies under their parent. */
const byThread = (a: LineItem, b: LineItem): number =>
  compareText(a.group ?? "", b.group ?? "") ||
  Number(isUnderExternalHeading(a)) - Number(isUnderExternalHeading(b)) ||
  ((parentOf(a) ?? a).time ?? 0) - ((parentOf(b) ?? b).time ?? 0) ||
  compareText(threadOf(a), threadOf(b)) ||
  Number(parentOf(a) !== undefined) - Number(parentOf(b) !== undefined) ||
  byTime(a, b);

/** By day, then by note, then as that note has them. */
const byDue = (a: Task, b: Task): number =>
  compareText(`${a.due}:${a.takenFrom?.title}:`, `${b.due}:${b.takenFrom?.title}:`) ||
  (b.priority ?? 0) - (a.priority ?? 0);

/** Earlier mixes these. */
const KIND_ORDER = ["feedback", "chat", "conversation", "mail", "note"];
const placeOfKind = (item: Item): number => KIND_ORDER.indexOf(isMessage(item) ? item.medium : item.kind);

/** For two items of one section. */
function inOrder(a: Item, b: Item): number {
  if (isNote(a) && isNote(b))
    return a.section === "Daily notes" || a.section === "Earlier" ? byTime(a, b) : byReason(a, b) || byPath(a, b);
  if (a.kind === "task" && b.kind === "task" && a.due && b.due) return byDue(a, b);
  return placeOfKind(a) - placeOfKind(b) || (isLine(a) && isLine(b) ? byThread(a, b) : 0);
}

interface Context {
  selection: Selection;
  /** The headings and shared lines that stand in the payload already. */
  written: Set<Block>;
  excerpts: Map<Item, { excerpt: Note }[]>;
  /** The messages that were left out, by section and channel. */
  missing: Map<string, Omission[]>;
  /** The replies among them, by their parent's id. */
  missingReplies: Map<string | undefined, Omission[]>;
}

/** The lines that say how much is missing after an item, when it is the last of its thread or its channel. */
function countsAfter(item: Item, next: Item | undefined, { missing, missingReplies }: Context): string[] {
  const replies = (next && parentOf(next)?.id) !== threadOf(item) && missingReplies.get(threadOf(item))?.length;
  const messages =
    (next && groupOf(next)) !== groupOf(item) && missing.get(`${item.section}\n${groupOf(item)}`)?.length;
  return [
    ...(replies ? [`  ↳ ${plural(replies, "reply", "replies")} not shown.\n`] : []),
    ...(messages
      ? [
          `• ${plural(messages, `more ${item.kind === "fact" || item.kind === "event" ? item.kind : "message"}`)} here not shown.\n`,
        ]
      : []),
  ];
}

/** An item, after whatever must stand above it and has not been written yet. */
function piecesOf(item: Item, form: Form, next: Item | undefined, context: Context): Piece[] {
  const { layout } = context.selection;
  const headings = layout.headings(item);
  const above: Piece[] = [
    ...headings.map((block): Piece => ({ role: "heading", block })),
    ...layout.sharedLines(item, form).map((line): Piece => ({ role: "shared line", ...line })),
  ].filter(({ block }) => !context.written.has(block));
  for (const { block } of above) context.written.add(block);
  const excerpts = (context.excerpts.get(item) ?? []).map(({ excerpt }) => excerpt);
  return [
    ...above,
    { role: "item", item, form, audience: item.audience, headings, block: layout.block(item, form) },
    ...excerpts.map(
      (one): Piece => ({
        role: "item",
        item: one,
        form: "whole",
        audience: narrowest(item.audience, one.audience),
        headings,
        block: layout.block(one, "whole"),
      }),
    ),
    ...countsAfter(item, next, context).map(
      (text): Piece => ({ role: "count", after: item, headings, block: layout.text(text) }),
    ),
  ];
}

const isOneLine = (piece: Piece | undefined): boolean =>
  piece?.role === "count" || (piece?.role === "item" && isLine(piece.item));

function renderSection(title: Section, chosen: [Item, Form][], context: Context): RenderedSection {
  const { layout, maps } = context.selection;
  const shown = chosen
    .sort(([a], [b]) => inOrder(a, b))
    .map(([item, form]) => ({ item, form, block: layout.block(item, form) }));
  const all = shown.flatMap(({ item, form }, at) => piecesOf(item, form, shown[at + 1]?.item, context));
  const map = maps.get(title);
  if (map && all.length === 0) all.push({ role: "heading", block: layout.sectionHeading(title) });
  if (map) all.push({ role: "map", block: map.block });
  // The blank line after a run of lines joins the last of them, as a token can span two line ends.
  const pieces = all.map((piece, at) =>
    isOneLine(piece) && !isOneLine(all[at + 1])
      ? { ...piece, block: { ...piece.block, ...layout.text(`${piece.block.text}\n`) } }
      : piece,
  );
  return { title, pieces, shown, size: sizeOf(pieces.map(({ block }) => block)) };
}

/** Puts what `fit` chose in order, under its headings. Empty sections are left out. */
export function render(selection: Selection, omissions: Omission[]): RenderedSection[] {
  const bySection = groupBy(selection.forms, ([item]) => item.section);
  const lostMessages = omissions.filter(({ kept, group }) => kept === "none" && group);
  const context: Context = {
    selection,
    written: new Set(),
    excerpts: groupBy([...selection.excerpts.values()].flat(), ({ host }) => host),
    missing: groupBy(lostMessages, ({ section, group }) => `${section}\n${group}`),
    missingReplies: groupBy(lostMessages, ({ parent }) => parent),
  };
  const sections = SECTIONS.map((title) => renderSection(title, bySection.get(title) ?? [], context));
  return sections.filter((section) => section.pieces.length > 0);
}
