import type { Collected, Warning } from "../base/collected.ts";
import { UsageFault } from "../base/errors.ts";
import { type Item, isStable } from "../base/item.ts";
import { formatNumber } from "../base/text/strings.ts";
import { windowStart } from "../base/time/zone.ts";
import { partsOf } from "./describe.ts";
import { fit } from "./fit/index.ts";
import { header } from "./header.ts";
import type { Manifest } from "./manifest.ts";
import { listOmissions, type Omission } from "./omissions.ts";
import { prepare } from "./prepare.ts";
import type { Rank } from "./rank.ts";
import { type RenderedSection, render } from "./render.ts";
import type { Request } from "./request.ts";
import { type Block, joined, plus, type Size, shareOf } from "./size.ts";
import type { RenderedStatus } from "./status.ts";
import { pinsWarning, status, troubleLines } from "./status.ts";
import type { SuggestionRecords } from "./suggestions/by-values.ts";
import type { Suggestion } from "./suggestions/suggestion.ts";

export interface Payload {
  text: string;
  manifest: Manifest;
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
  suggestions: {
    /** Those that stand, shown or not. */
    standing: Suggestion[];
    /** For the next compile's request. */
    records: SuggestionRecords;
  };
}

/** Added to each overrun, so that the next pass is nearly always the last. */
const MARGIN_PER_PASS: Size = { tokens: 10, chars: 40, bytes: 40 };
/** What Status's lines on omissions usually take. Allowing for them at once spares a large vault a second pass. */
const OMISSION_LINES: Size = { tokens: 80, chars: 320, bytes: 320 };
/** Whether there are plainly too many items for all to be whole, and the budget can spare those lines. */
const isOverfull = (items: Item[], budget: Size): boolean =>
  20 * items.length > budget.tokens && shareOf(OMISSION_LINES, budget) < 0.01;

/** Items in, payload and manifest out: tasks, history, corrections, rank, fit, render. Pure. */
export function assemble(collected: Collected, request: Request): Payload {
  const { name, flags, from, allowed, budget, now, zone, light, layout } = request;
  const { choices, ranks, items, injected, skipped, stale, warnings, suggestions } = prepare(collected, request);
  const trouble = troubleLines({ stale, notices: collected.notices ?? [], warnings }, request);
  const hasSuggestions = items.some(({ kind }) => kind === "suggestion");
  const statusOf = (omissions: Omission[], first: Warning[]): RenderedStatus =>
    status({
      flags,
      from,
      allowed,
      hasSuggestions,
      now,
      zone,
      layout,
      omissions,
      injected,
      quiet: collected.quiet ?? [],
      retired: collected.retired ?? [],
      trouble: [...first.map(({ message }) => ({ text: layout.label(message) })), ...trouble],
    });
  const head = layout.text(header(request));
  const leastStatus = statusOf([], []).block.size;

  // Status lists what was left out, and its own size decides what fits. So when the payload comes out too large,
  // Status gets that much more room and the choice is made again.
  for (let room = plus(statusOf(skipped, []).block.size, OMISSION_LINES, Number(isOverfull(items, budget))); ; ) {
    const selection = fit({ ...choices, layout, budget, light, frame: { head: head.size, leastStatus, status: room } });
    const omissions = [...listOmissions(items, selection, light ? "light" : "budget"), ...skipped];
    const cutPins = light ? [] : choices.notes.filter((note) => note.pinned && !selection.isWhole(note));
    const pinWarnings = cutPins.length > 0 ? [pinsWarning(cutPins)] : [];
    const sections = render(selection, omissions);
    const end = statusOf(omissions, pinWarnings);
    const { text, size } = joined([
      head,
      ...sections.flatMap(({ pieces }) => pieces.map(({ block }) => block)),
      end.block,
    ]);
    if (shareOf(size, budget) <= 1) {
      const stable = sections.filter(({ title }) => isStable(title));
      const stableBytes = stable.reduce((sum, section) => sum + section.size.bytes, head.size.bytes);
      const manifest: Manifest = {
        dayStart: windowStart(now, 0, zone),
        parts: partsOf(sections, end, head.size.bytes, layout),
        deleted: (collected.deleted ?? []).map((message) => ({ ...message, name: layout.label(message.name) })),
      };
      return {
        text,
        manifest,
        size,
        stableBytes,
        sections,
        status: end.block,
        items,
        ranks,
        omissions,
        suggestions,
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
