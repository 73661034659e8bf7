import { UsageFault } from "../base/errors.ts";
import { type Collected, type Finding, type Item, isStable, type Warning } from "../base/item.ts";
import { formatNumber } from "../base/text/strings.ts";
import { fit } from "./fit/index.ts";
import { header } from "./header.ts";
import { listOmissions, type Omission } from "./omissions.ts";
import { prepare } from "./prepare.ts";
import type { Rank } from "./rank.ts";
import { type RenderedSection, render } from "./render.ts";
import type { Request } from "./request.ts";
import { type Block, joined, plus, type Size, shareOf, sizeOf } from "./size.ts";
import { pinsWarning, status, troubleLines } from "./status.ts";
import type { Pair } from "./updates/pair.ts";
import type { PairRecords } from "./updates/pairs.ts";

export interface Payload {
  text: string;
  size: Size;
  stableBytes: number;
  sections: RenderedSection[];
  status: Block;
  /** Every item that was considered, shown or not. */
  items: Item[];
  /** The stable tier's notes, best first. */
  ranks: Rank[];
  omissions: Omission[];
  warnings: Warning[];
  outdated: {
    /** Those that stand, shown or not. */
    pairs: Pair[];
    /** For the next compile's request. */
    records: PairRecords;
    /** The findings whose line is gone. */
    mended: Finding[];
  };
}

/** Added to each overrun, so that the next pass is nearly always the last. */
const MARGIN_PER_PASS: Size = { tokens: 10, chars: 40, bytes: 40 };
/** What Status's lines on omissions usually take. Allowing for them at once spares a large vault a second pass. */
const OMISSION_LINES: Size = { tokens: 80, chars: 320, bytes: 320 };
/** Whether there are plainly too many items for all to be whole, and the budget can spare those lines. */
const isOverfull = (items: Item[], budget: Size): boolean =>
  20 * items.length > budget.tokens && shareOf(OMISSION_LINES, budget) < 0.01;

/** Items in, payload out: tasks, history, corrections, rank, fit, render. Pure. */
export function assemble(collected: Collected, request: Request): Payload {
  const { name, role, flags, from, allowed, budget, now, zone, light, layout } = request;
  const { choices, ranks, items, injected, skipped, stale, warnings, outdated } = prepare(collected, request);
  const trouble = troubleLines({ stale, notices: collected.notices ?? [], warnings }, request);
  const hasPairs = items.some(({ section }) => section === "Possibly outdated");
  const statusOf = (omissions: Omission[], first: Warning[]): Block =>
    layout.text(
      status({
        flags,
        from,
        allowed,
        hasPairs,
        now,
        zone,
        layout,
        omissions,
        injected,
        quiet: collected.quiet ?? [],
        retired: collected.retired ?? [],
        trouble: [...first.map(({ message }) => layout.label(message)), ...trouble],
      }),
    );
  const head = layout.text(header(name, role, layout));
  const leastStatus = statusOf([], []).size;

  // Status lists what was left out, and its own size decides what fits. So when the payload comes out too large,
  // Status gets that much more room and the choice is made again.
  for (let room = plus(statusOf(skipped, []).size, OMISSION_LINES, Number(isOverfull(items, budget))); ; ) {
    const selection = fit({ ...choices, layout, budget, light, frame: { head: head.size, leastStatus, status: room } });
    const omissions = [...listOmissions(items, selection, light ? "light" : "budget"), ...skipped];
    const cutPins = light ? [] : choices.notes.filter((note) => note.pinned && !selection.isWhole(note));
    const pinWarnings = cutPins.length > 0 ? [pinsWarning(cutPins)] : [];
    const sections = render(selection, omissions);
    const end = statusOf(omissions, pinWarnings);
    const { text, size } = joined([head, ...sections.flatMap((section) => section.blocks), end]);
    if (shareOf(size, budget) <= 1) {
      const stable = sections.filter(({ title }) => isStable(title)).flatMap((section) => section.blocks);
      const stableBytes = sizeOf([head, ...stable]).bytes;
      return {
        text,
        size,
        stableBytes,
        sections,
        status: end,
        items,
        ranks,
        omissions,
        outdated,
        warnings: [...pinWarnings, ...warnings],
      };
    }
    if (sections.length === 0) throw tooSmall(from ? "--budget" : `agents.${name}.budget`, size);
    room = plus(plus(room, MARGIN_PER_PASS), plus(size, selection.size, -1));
  }
}

function tooSmall(setting: string, { tokens, chars, bytes }: Size): UsageFault {
  const needs = `${formatNumber(tokens)} tokens before tokenScale, ${formatNumber(chars)} chars and ${formatNumber(bytes)} bytes`;
  return new UsageFault(
    `${setting} is too small: the title and Status alone need ${needs}. Raise it, to 4,000 tokens or more.`,
  );
}
