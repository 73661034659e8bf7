import { holdsMessages, type Item, SECTIONS, type Section } from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { compareText, plural } from "../base/text/strings.ts";
import type { Selection } from "./fit/selection.ts";
import { folderCounts } from "./frame.ts";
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

const byPath = (a: Item, b: Item): number => compareText(a.title ?? a.id, b.title ?? b.id) || compareText(a.id, b.id);

const byTime = (a: Item, b: Item): number => (a.time ?? 0) - (b.time ?? 0) || compareText(a.id, b.id);

/** By channel, then by the time of the thread, with replies under their parent. */
const byThread = (a: Item, b: Item): number =>
  compareText(a.group ?? "", b.group ?? "") ||
  compareText(b.trust, a.trust) ||
  ((a.parent ?? a).time ?? 0) - ((b.parent ?? b).time ?? 0) ||
  compareText((a.parent ?? a).id, (b.parent ?? b).id) ||
  Number(a.parent !== undefined) - Number(b.parent !== undefined) ||
  byTime(a, b);

/** Puts what `fit` chose in order, under its headings. Empty sections are left out. */
export function render(items: Item[], selection: Selection, omissions: Omission[]): RenderedSection[] {
  const { layout } = selection;
  const bySection = groupBy(selection.forms, ([item]) => item.section);
  const excerpts = groupBy([...selection.excerpts.values()].flat(), ({ host }) => host);
  const missing = groupBy(
    omissions.filter(({ kept, group, section }) => kept === "none" && group && holdsMessages(section)),
    ({ section, group }) => `${section}\n${group}`,
  );

  const sections = SECTIONS.map((title): RenderedSection => {
    const order = holdsMessages(title) ? byThread : title === "Daily notes" ? byTime : byPath;
    const shown = (bySection.get(title) ?? [])
      .sort(([a, formA], [b, formB]) => Number(formA === "line") - Number(formB === "line") || order(a, b))
      .map(([item, form]) => ({ item, form, block: layout.block(item, form) }));
    const blocks: Block[] = [];
    const owners = new Map<number, string>();
    const written = new Set<Block>();
    let endsInLine = false;
    // The blank line joins the block before it, as a token can span two line ends.
    const endParagraph = (): void => {
      if (endsInLine) blocks.push(layout.text(`${blocks.pop()?.text()}\n`));
      endsInLine = false;
    };

    for (const [index, { item, form, block }] of shown.entries()) {
      for (const heading of layout.headings(item, form).filter((above) => !written.has(above))) {
        endParagraph();
        written.add(heading);
        blocks.push(heading);
      }
      owners.set(blocks.length, item.id);
      blocks.push(block);
      for (const { excerpt } of excerpts.get(item) ?? []) {
        owners.set(blocks.length, excerpt.id);
        blocks.push(layout.block(excerpt, "whole"));
      }
      endsInLine = form === "line" || holdsMessages(title);
      const endsChannel = holdsMessages(title) && shown[index + 1]?.item.group !== item.group;
      const lost = endsChannel && missing.get(`${title}\n${item.group}`)?.length;
      if (lost) blocks.push(layout.text(`• ${plural(lost, "more message")} here not shown.\n`));
    }
    endParagraph();

    const unlisted =
      title === "Reference" ? items.filter((item) => item.section === title && !selection.forms.has(item)) : [];
    if (unlisted.length > 0 && blocks.length > 0) blocks.push(layout.text(folderCounts(unlisted, layout)));
    return { title, blocks, shown, owners };
  });
  return sections.filter((section) => section.blocks.length > 0);
}
