import type { Note, Section } from "../../base/item.ts";
import { type Item, isNote, isStable } from "../../base/item.ts";
import type { Form, Layout } from "../layout.ts";
import type { MapInput, NoteMap } from "../map.ts";
import { drawMap } from "../map.ts";
import { type Block, NOTHING, plus, type Size, shareOf, sizeOf, times } from "../size.ts";
import { TUNING } from "./tuning.ts";

/** What has been chosen so far and what it costs, headings included. Every `limit` is a share of the budget. */
export class Selection {
  readonly layout: Layout;
  readonly budget: Size;
  readonly forms = new Map<Item, Form>();
  /** Embedded passages by the item that they come from, each with the item that it is shown under. */
  readonly excerpts = new Map<string, { excerpt: Note; host: Note }[]>();
  readonly maps = new Map<Section, NoteMap>();
  /** What was chosen, and then dropped as a mark says it. */
  readonly saidElsewhere: Item[] = [];
  /** By id, as a note in play is a second item with its note's id. */
  private readonly shown = new Set<string>();
  private readonly whole = new Set<string>();
  private readonly headings = new Set<Block>();
  size = NOTHING;
  /** `size` as a share of the budget. */
  used = 0;

  constructor(layout: Layout, budget: Size, size: Size = NOTHING) {
    this.layout = layout;
    this.budget = budget;
    this.resize(size);
  }

  private resize(size: Size): void {
    this.size = size;
    this.used = shareOf(size, this.budget);
  }

  isWhole(item: Item): boolean {
    return this.whole.has(item.id);
  }

  cost(item: Item, form: Form = "whole"): number {
    return shareOf(this.layout.block(item, form).size, this.budget);
  }

  /** What these items would take by themselves, headings included. Counting stops once it is past `most`. */
  costAlone(items: Item[], most: number): number {
    const alone = new Selection(this.layout, this.budget);
    for (const item of items) if (alone.used <= most) alone.take(item, "whole", Number.POSITIVE_INFINITY);
    return alone.used;
  }

  /** False when the item is plainly too long to go in whole. Most notes of a large vault are then never counted. */
  mayFit(item: Item, limit: number): boolean {
    const current = this.forms.get(item);
    const least = item.text.length / TUNING.mostCharsPerToken / this.budget.tokens;
    return (
      this.used + least <= limit || (current !== undefined && this.used + least - this.cost(item, current) <= limit)
    );
  }

  /** Sets room aside for text that `render` adds. */
  reserve(size: Size): void {
    this.resize(plus(this.size, size));
  }

  /** Shows the item in `form` if that fits. An item is never taken back to a lesser form. */
  take(item: Item, form: Form, limit: number): boolean {
    const current = this.forms.get(item);
    if (current === "whole" || (form === "brief" && this.shown.has(item.id))) return true;
    const size = this.sizeWith(item, form, limit);
    if (!size) return false;
    this.resize(size);
    this.forms.set(item, form);
    this.shown.add(item.id);
    for (const heading of this.layout.above(item, form)) this.headings.add(heading);
    if (form === "whole") {
      this.whole.add(item.id);
      if (isStable(item.section)) this.excerpts.delete(item.id);
      if (isNote(item)) for (const excerpt of item.embeds ?? []) this.embed(excerpt, item, limit);
    }
    return true;
  }

  /** Shows all of the items in these forms, or none of them. */
  takeTogether(forms: Map<Item, Form>, limit: number): boolean {
    const missing = [...forms].filter(([item, form]) =>
      form === "whole" ? !this.isWhole(item) : !this.shown.has(item.id),
    );
    if (!missing.every(([item, form]) => form !== "whole" || this.mayFit(item, limit))) return false;
    const headings = new Set(missing.flatMap(([item, form]) => this.layout.above(item, form)));
    const blocks = [
      ...missing.map(([item, form]) => this.layout.block(item, form)),
      ...[...headings].filter((heading) => !this.headings.has(heading)),
    ];
    if (shareOf(plus(this.size, sizeOf(blocks)), this.budget) > limit) return false;
    for (const [item, form] of missing) this.take(item, form, limit);
    return true;
  }

  /** Shows less of an item that is in whole, as the rest of it is said elsewhere. */
  reduce(item: Item, text: string): void {
    this.forms.delete(item);
    this.reserve(times(this.layout.block(item, "whole").size, -1));
    if (text === "") {
      this.saidElsewhere.push(item);
      return;
    }
    const reduced = { ...item, text };
    this.forms.set(reduced, "whole");
    this.reserve(this.layout.block(reduced, "whole").size);
    for (const passage of [...this.excerpts.values()].flat()) if (passage.host === item) passage.host = reduced as Note;
  }

  /** Draws a section's map in the room below `limit`. */
  addMap(input: Pick<MapInput, "section" | "hidden" | "shown">, limit: number): void {
    const heading = this.layout.sectionHeading(input.section);
    const size = this.headings.has(heading) ? this.size : plus(this.size, heading.size);
    const share = limit - shareOf(size, this.budget);
    const map = share > 0 ? drawMap({ ...input, layout: this.layout, room: times(this.budget, share) }) : undefined;
    if (!map) return;
    this.resize(plus(size, map.block.size));
    this.headings.add(heading);
    this.maps.set(input.section, map);
  }

  /** Takes as many of the notes in whole as fit below `limit`, in their order. */
  takeWhole(notes: Iterable<Note>, limit: number): void {
    let misses = 0;
    for (const note of notes) {
      if (!this.mayFit(note, limit)) continue;
      misses = this.take(note, "whole", limit) ? 0 : misses + 1;
      if (misses === TUNING.mostMisses) return;
    }
  }

  /** Takes a brief of each note that has no form yet, and something to say in one. */
  takeBriefs(notes: Note[], limit: number): void {
    let misses = 0;
    for (const note of notes) {
      if (this.shown.has(note.id) || !this.layout.hasBrief(note)) continue;
      // Briefs are all about one size, so after a few misses the rest need not be measured.
      if (!this.takeShort(note, limit) && ++misses > TUNING.mostMisses / 4) return;
    }
  }

  /** The brief, unless the whole item costs no more. */
  takeShort(item: Item, limit: number): boolean {
    return this.take(item, this.cost(item) <= this.cost(item, "brief") ? "whole" : "brief", limit);
  }

  /** Shares what is left below `limit` among the first items that are not whole, cutting each to its share. */
  stretch(items: Item[], limit: number): void {
    const waiting = items.filter((item) => !this.isWhole(item));
    const count = Math.min(waiting.length, TUNING.mostCuts, Math.floor((limit - this.used) / TUNING.crumb));
    for (const [index, item] of waiting.slice(0, Math.max(0, count)).entries()) {
      const share = this.used + (limit - this.used) / (count - index);
      if (!this.take(item, "whole", share)) this.cut(item, share);
    }
  }

  /** Finds the longest cut that fits. Cost is nearly in line with length, so a few guesses by proportion do. */
  private cut(item: Item, limit: number): void {
    const current = this.forms.get(item);
    const room = limit - this.used + (current === undefined ? 0 : this.cost(item, current));
    let [fits, tooLong] = [0, item.text.length];
    let guess = Math.floor((tooLong * room) / this.cost(item));
    for (let attempt = 0; attempt < TUNING.mostGuesses && tooLong > TUNING.shortestCut; attempt++) {
      const length =
        guess > fits && guess < tooLong && attempt < TUNING.mostGuesses / 2 ? guess : Math.floor((fits + tooLong) / 2);
      if (this.sizeWith(item, length, limit)) fits = length;
      else tooLong = length;
      if (fits === length && room - this.cost(item, length) < TUNING.crumb / 2) break;
      guess = Math.floor((length * (room - TUNING.crumb / 4)) / this.cost(item, length));
    }
    if (fits >= TUNING.shortestCut && (current === undefined || this.cost(item, fits) > this.cost(item, current)))
      this.take(item, fits, limit);
  }

  private sizeWith(item: Item, form: Form, limit: number): Size | undefined {
    const current = this.forms.get(item);
    let size = plus(this.size, this.layout.block(item, form).size);
    if (current !== undefined) size = plus(size, this.layout.block(item, current).size, -1);
    // A whole note makes its excerpts redundant. One in the changing tier may not disturb the stable tier for that.
    for (const { excerpt } of (form === "whole" && isStable(item.section) && this.excerpts.get(item.id)) || []) {
      size = plus(size, this.layout.block(excerpt, "whole").size, -1);
    }
    if (shareOf(size, this.budget) > limit) return undefined;
    for (const heading of this.layout.above(item, form)) {
      if (!this.headings.has(heading)) size = plus(size, heading.size);
    }
    return shareOf(size, this.budget) > limit ? undefined : size;
  }

  private embed(excerpt: Note, host: Note, limit: number): void {
    const source = excerpt.takenFrom?.id ?? "";
    const shown = this.excerpts.get(source) ?? [];
    if (this.whole.has(source) || shown.some((other) => other.excerpt.text.includes(excerpt.text))) return;
    const size = plus(this.size, this.layout.block(excerpt, "whole").size);
    if (shareOf(size, this.budget) > limit) return;
    this.resize(size);
    this.excerpts.set(source, [...shown, { excerpt, host }]);
  }
}
