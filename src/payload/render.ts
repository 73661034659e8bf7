import { holdsMessages, type Item, isMessage, originOf, SECTIONS, type Section, titleOf } from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { compareText, plural } from "../base/text/strings.ts";
import type { Selection } from "./fit/selection.ts";
import type { Form } from "./layout.ts";
import type { Omission } from "./omissions.ts";
import type { Block } from "./size.ts";

export interface RenderedSection {
  title: Section;
  blocks: Block[];
  /** What is shown, in order. */
  shown: { item: Item; form: Form; block: Block }[];
  /** The id of the item or embedded passage that each block shows, by its place among `blocks`. */
  owners: Map<number, string>;
}

const byPath = (a: Item, b: Item): number => compareText(titleOf(a), titleOf(b)) || compareText(a.id, b.id);

const byTime = (a: Item, b: Item): number => (a.time ?? 0) - (b.time ?? 0) || compareText(a.id, b.id);

/** By channel, then by the time of the thread, with replies under their parent. */
const byThread = (a: Item, b: Item): number =>
  compareText(a.group ?? "", b.group ?? "") ||
  compareText(b.trust, a.trust) ||
  ((a.parent ?? a).time ?? 0) - ((b.parent ?? b).time ?? 0) ||
  compareText((a.parent ?? a).id, (b.parent ?? b).id) ||
  Number(a.parent !== undefined) - Number(b.parent !== undefined) ||
  byTime(a, b);

/** Named and edited notes, then the next best. */
const byReason = (a: Item, b: Item): number =>
  Number(a.inPlayAs === "next best") - Number(b.inPlayAs === "next best") || byPath(a, b);

const EARLIER_ORDER: Section[] = ["Feedback", "Slack", "Conversations", "Daily notes"];

const byOrigin = (a: Item, b: Item): number =>
  EARLIER_ORDER.indexOf(originOf(a)) - EARLIER_ORDER.indexOf(originOf(b)) || byThread(a, b);

function orderOf(section: Section): (a: Item, b: Item) => number {
  if (section === "Earlier") return byOrigin;
  if (holdsMessages(section)) return byThread;
  if (section === "Notes in play") return byReason;
  return section === "Daily notes" ? byTime : byPath;
}

interface Context {
  selection: Selection;
  /** The headings and shared lines that stand in the payload already. */
  written: Set<Block>;
  excerpts: Map<Item, { excerpt: Item }[]>;
  /** The messages that were left out, by section and channel. */
  missing: Map<string, Omission[]>;
  /** The replies among them, by their parent's id. */
  missingReplies: Map<string | undefined, Omission[]>;
}

function renderSection(
  title: Section,
  chosen: [Item, Form][],
  { selection, written, excerpts, missing, missingReplies }: Context,
): RenderedSection {
  const { layout } = selection;
  const order = orderOf(title);
  const shown = chosen
    .sort(([a], [b]) => order(a, b))
    .map(([item, form]) => ({ item, form, block: layout.block(item, form) }));
  const map = selection.maps.get(title);
  const blocks: Block[] = [];
  const owners = new Map<number, string>();
  let endsInLine = false;
  // The blank line joins the block before it, as a token can span two line ends.
  const endParagraph = (): void => {
    if (endsInLine) blocks.push(layout.text(`${blocks.pop()?.text}\n`));
    endsInLine = false;
  };
  const writeOnce = (headings: Block[]): void => {
    for (const heading of headings.filter((above) => !written.has(above))) {
      endParagraph();
      written.add(heading);
      blocks.push(heading);
    }
  };
  const write = (id: string, block: Block): void => {
    owners.set(blocks.length, id);
    blocks.push(block);
  };

  for (const [index, { item, form, block }] of shown.entries()) {
    if (!isMessage(item)) endParagraph();
    writeOnce(layout.headings(item, form));
    write(item.id, block);
    for (const { excerpt } of excerpts.get(item) ?? []) write(excerpt.id, layout.block(excerpt, "whole"));
    endsInLine = isMessage(item);
    const thread = item.parent?.id ?? item.id;
    const unshown = shown[index + 1]?.item.parent?.id !== thread && missingReplies.get(thread)?.length;
    if (unshown) blocks.push(layout.text(`  ↳ ${plural(unshown, "reply", "replies")} not shown.\n`));
    const endsChannel = holdsMessages(title) && shown[index + 1]?.item.group !== item.group;
    const lost = endsChannel && missing.get(`${title}\n${item.group}`)?.length;
    if (lost) blocks.push(layout.text(`• ${plural(lost, "more message")} here not shown.\n`));
  }
  endParagraph();
  if (map) {
    writeOnce([layout.sectionHeading(title)]);
    blocks.push(map.block);
  }
  return { title, blocks, shown, owners };
}

/** Puts what `fit` chose in order, under its headings. Empty sections are left out. */
export function render(selection: Selection, omissions: Omission[]): RenderedSection[] {
  const bySection = groupBy(selection.forms, ([item]) => item.section);
  const lostMessages = omissions.filter(
    ({ kept, group, section }) => kept === "none" && group && holdsMessages(section),
  );
  const context: Context = {
    selection,
    written: new Set(),
    excerpts: groupBy([...selection.excerpts.values()].flat(), ({ host }) => host),
    missing: groupBy(lostMessages, ({ section, group }) => `${section}\n${group}`),
    missingReplies: groupBy(lostMessages, ({ parent }) => parent),
  };
  const sections = SECTIONS.map((title) => renderSection(title, bySection.get(title) ?? [], context));
  return sections.filter((section) => section.blocks.length > 0);
}
