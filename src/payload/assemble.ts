import { UsageFault } from "../base/errors.ts";
import { type Collected, type Item, isStable, type Warning } from "../base/item.ts";
import { unpack } from "../base/text/packed.ts";
import { compareText, formatNumber } from "../base/text/strings.ts";
import { windowStart } from "../base/time/zone.ts";
import type { CatalogueCache } from "./catalogue.ts";
import { type Catalogue, catalogueOf } from "./catalogue.ts";
import type { MarkCache } from "./corrections/index.ts";
import { applyCorrections } from "./corrections/index.ts";
import { fit } from "./fit/index.ts";
import { header } from "./frame.ts";
import type { Layout } from "./layout.ts";
import { listOmissions, type Omission } from "./omissions.ts";
import { type RenderedSection, render } from "./render.ts";
import { type Block, bytesOf, plus, type Size, shareOf, sizeOf } from "./size.ts";
import { pinsWarning, status, troubleLines } from "./status.ts";

export interface Request {
  name: string;
  role?: string;
  /** What follows `recall` in the hint that Status gives. */
  flags: string;
  budget: Size;
  now: number;
  zone: string;
  light: boolean;
  layout: Layout;
}

/** Work that the agents of one run can share. It makes them faster, and never changes a payload. */
export interface SharedWork {
  marks: MarkCache;
  catalogues: CatalogueCache;
}

export const noSharedWork = (): SharedWork => ({ marks: [], catalogues: [] });

export interface Payload {
  bytes: Buffer;
  size: Size;
  stableBytes: number;
  sections: RenderedSection[];
  status: Block;
  /** Every item that was considered, shown or not. */
  items: Item[];
  omissions: Omission[];
  warnings: Warning[];
}

/** Added to each overrun, so that the next pass is nearly always the last. */
const MARGIN_PER_PASS: Size = { tokens: 10, chars: 40, bytes: 40 };

/** What the lines on omissions usually take. Allowing for them at once spares a large vault a second pass. */
const OMISSION_LINES: Size = { tokens: 60, chars: 240, bytes: 240 };
/** Whether there are plainly too many items for all to be whole. */
const isOverfull = (items: Item[], budget: Size): boolean => 20 * items.length > budget.tokens;

/** Of a huge file, only the ends are searched for the names of notes. No budget shows more of it. */
const SEARCHED_CHARS = 400_000;
const bothEnds = (text: string): string =>
  text.length > 2 * SEARCHED_CHARS ? `${text.slice(0, SEARCHED_CHARS)}\n${text.slice(-SEARCHED_CHARS)}` : text;

function notesInPlay(items: Item[], { named }: Catalogue, { layout, now, zone }: Request): Item[] {
  const since = windowStart(now, 7 * 24, zone);
  const isActivity = ({ section, time = since }: Item): boolean =>
    section === "Working context" || section === "Daily notes" || (section === "Slack" && time >= since);
  // The tokenizer's vocabulary is a ready list of everyday words, in many languages.
  const isEveryday = (word: string): boolean => layout.text(` ${word}`).size.tokens === 1;
  return named(
    items.filter(isActivity).map((item) => bothEnds(unpack(item.text))),
    isEveryday,
  );
}

/** Items in, payload out: corrections, fit, render. Pure. */
export function assemble(collected: Collected, request: Request, shared = noSharedWork()): Payload {
  const { name, role, budget, now, zone, light, layout } = request;
  const corrected = applyCorrections(collected, shared.marks);
  const catalogue = catalogueOf(
    corrected.items.filter((item) => item.section === "Reference"),
    request,
    shared.catalogues,
  );
  const { notes, duplicates } = catalogue;
  const others = corrected.items.filter((item) => item.section !== "Reference");
  const items = notes.concat(others);
  const skipped = [
    ...corrected.skipped,
    ...duplicates.map(({ id, section }) => ({ id, section, reason: "duplicate" })),
  ];
  const known = skipped.map((skip): Omission => ({ ...skip, kept: "none" }));
  const warnings = corrected.warnings.toSorted((a, b) =>
    compareText(`${a.source}\n${a.path}`, `${b.source}\n${b.path}`),
  );
  const trouble = troubleLines({ stale: corrected.stale, warnings }, request);
  const statusOf = (omissions: Omission[], pinWarnings: Warning[]): Block =>
    layout.text(
      status({
        flags: request.flags,
        now,
        zone,
        layout,
        omissions,
        trouble: [...pinWarnings.map(({ message }) => layout.label(message)), ...trouble],
      }),
    );

  const head = layout.text(header(name, role, layout));
  const named = notesInPlay(others, catalogue, request);
  const recentSince = windowStart(now, 48, zone);

  // Status lists what was left out, and its own size decides what fits. So when the payload comes out too large,
  // Status gets that much more room and the choice is made again.
  for (let tail = plus(statusOf(known, []).size, OMISSION_LINES, Number(isOverfull(items, budget))); ; ) {
    const selection = fit({
      items,
      named,
      layout,
      budget,
      recentSince,
      light,
      frame: { head: head.size, index: catalogue.countsSize, tail },
    });
    const omissions = [...listOmissions(items, selection, light ? "light" : "budget"), ...known];
    const cutPins = light ? [] : notes.filter((note) => note.pinned && !selection.isWhole(note));
    const pinWarnings = cutPins.length > 0 ? [pinsWarning(cutPins)] : [];
    const sections = render(items, selection, omissions);
    const end = statusOf(omissions, pinWarnings);
    const blocks = [head, ...sections.flatMap((section) => section.blocks), end];
    const size = sizeOf(blocks);
    if (shareOf(size, budget) <= 1) {
      const stable = sections.filter(({ title }) => isStable(title)).flatMap((section) => section.blocks);
      const stableBytes = sizeOf([head, ...stable]).bytes;
      return {
        bytes: bytesOf(blocks),
        size,
        stableBytes,
        sections,
        status: end,
        items,
        omissions,
        warnings: [...pinWarnings, ...warnings],
      };
    }
    if (selection.forms.size === 0) throw tooSmall(name, size);
    tail = plus(plus(tail, MARGIN_PER_PASS), plus(size, selection.size, -1));
  }
}

function tooSmall(name: string, { tokens, chars, bytes }: Size): UsageFault {
  const needs = `${formatNumber(tokens)} tokens before tokenScale, ${formatNumber(chars)} chars and ${formatNumber(bytes)} bytes`;
  return new UsageFault(
    `agents.${name}.budget is too small: the title and Status alone need ${needs}. Raise it, to 4,000 tokens or more.`,
  );
}
