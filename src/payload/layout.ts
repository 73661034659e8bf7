import type { Audience } from "../base/audience.ts";
import type { LineItem, Note, Section, Trust } from "../base/item.ts";
import { type Item, isFact, isLine, isMessage, isNote, parentOf } from "../base/item.ts";
import { remember } from "../base/memo.ts";
import { formatNumber, shorten } from "../base/text/strings.ts";
import { localClock, localDate, localStamp, withWeekday } from "../base/time/zone.ts";
import type { Clean, Shape } from "../clean/clean.ts";
import { BRIEF_CHARS, openingOf } from "./brief.ts";
import { markSuperseded } from "./corrections/marks.ts";
import { EXTERNAL, isUnderExternalHeading, withQuotationsLabelled } from "./external.ts";
import { withSigns } from "./repeated.ts";
import type { Block } from "./size.ts";

/** How much of an item is shown. A number is a cut to about that many characters. */
export type Form = "whole" | "brief" | number;

/** The start and the end that a cut keeps. Logs and working files grow at the end, so they keep both. */
function endsOf(item: Item, text: string, length: number): [head: string, tail: string] {
  if (text.length <= length) return [text, ""];
  if (isLine(item) || item.section === "Reference" || item.section === "Notes in play")
    return [shorten(text, length), ""];
  const tail = text.slice(text.length - Math.floor(length / 3)).replace(/^.{0,200}\n|^[\uDC00-\uDFFF]/, "");
  return [shorten(text, length - tail.length), tail];
}

function inForm(item: Item, text: string, form: Form): string {
  if (form === "brief" && item.brief) return shorten(text, 2 * BRIEF_CHARS);
  if (form === "brief") return isLine(item) ? shorten(text.trim(), BRIEF_CHARS) : openingOf(text, item);
  const whole = isNote(item) ? withSigns(text, item) : text;
  if (form === "whole") return whole;
  const [head, tail] = endsOf(item, whole, form);
  return tail ? `${head}\n\n[… middle left out …]\n\n${tail}` : head;
}

/** What `clean` takes. The cut and the marks come after redaction. */
function bodyOf(item: Item, form: Form): [text: string, trust: Trust, shape: Shape] {
  const text = form === "brief" ? (item.brief ?? item.text) : item.text;
  const shape: Shape = (redacted) =>
    withQuotationsLabelled(markSuperseded(inForm(item, redacted, form), item.marks), item);
  return [text, item.trust, shape];
}

const introductions = (hasRecall: boolean): Partial<Record<Section, string>> => ({
  Facts:
    "What was said that still matters, by subject, in the speaker's own words. Where two differ, the later holds.\n\n",
  Earlier: `A selection from before the sections below, with gaps in its threads too. Where two things differ, the later holds.${hasRecall ? " `recall` searches the rest." : ""}\n\n`,
  "Possibly outdated": `Each note's line is followed by a later message that may change it. These are hints, and can be wrong.
To confirm one, log a correction that \`replaces\` the note's old words: with \`log_feedback\` or \`feedback-log\`, as Status shows.\n\n`,
});

export const sectionOpening = (section: Section, hasRecall: boolean): string =>
  `## ${section}\n\n${introductions(hasRecall)[section] ?? ""}`;

/** In any other section, a line's day stands in a heading above it. */
const datesEachLine = (section: Section): boolean => section === "Facts" || section === "Earlier";

/** What starts a message's line. */
function whenOf(item: LineItem, zone: string): string {
  if (item.kind === "event") return item.hours;
  const [{ section, time }, parent] = [item, parentOf(item)];
  if (time === undefined) return "•";
  if (datesEachLine(section)) return localDate(time, zone);
  const sameDay = !parent || localDate(parent.time, zone) === localDate(time, zone);
  return sameDay ? localClock(time, zone) : localStamp(time, zone);
}

/** What follows a message's author. */
function remarksOn(item: LineItem, zone: string): string {
  // A logged fact has its id in its text.
  if (isFact(item)) return `${item.isLabelled ? ` ${EXTERNAL}` : ""}${item.message ? ` [${item.key}]` : ""}`;
  if (!isMessage(item)) return "";
  const { run } = item.verdict ?? {};
  const alike = run ? ` (and ${formatNumber(run.others)} more like this since ${localDate(run.since, zone)})` : "";
  return item.isLabelled ? ` ${EXTERNAL}${alike}` : alike;
}

/** The paragraph that stands above a flagged note. */
export const flagLine = ({ flagged }: Note, clean: Clean): string => (flagged ? `[${clean.label(flagged)}]\n\n` : "");

interface Surroundings {
  clean: Clean;
  countTokens: (text: string) => number;
  zone: string;
  /** False for a payload that was made without a config. */
  hasRecall?: boolean;
}

/** How items look in a payload and what they cost there. This is all that `fit` and `render` know of text. */
export class Layout {
  private readonly clean: Clean;
  private readonly countTokens: (text: string) => number;
  private readonly zone: string;
  private readonly hasRecall: boolean;
  private readonly blocks = new WeakMap<Item, Map<Form, Block>>();
  private readonly sharedBlocks = new Map<string, Block>();

  constructor({ clean, countTokens, zone, hasRecall = true }: Surroundings) {
    this.clean = clean;
    this.countTokens = countTokens;
    this.zone = zone;
    this.hasRecall = hasRecall;
  }

  /** Text of the compiler's own. */
  text(text: string): Block {
    return { text, size: { tokens: this.countTokens(text), chars: text.length, bytes: Buffer.byteLength(text) } };
  }

  label(text: string): string {
    return this.clean.label(text);
  }

  /** A line of a list, made of others' words. The last one brings the blank line after the list. */
  bullet(text: string, isLast: boolean): Block {
    return this.text(`• ${this.label(text)}\n${isLast ? "\n" : ""}`);
  }

  block(item: Item, form: Form): Block {
    const forms = remember(this.blocks, item, () => new Map<Form, Block>());
    return remember(forms, form, () => (isLine(item) ? this.line(item, form) : this.document(item, form)));
  }

  /** The headings that an item stands under, outermost first. Equal ones are the same object. */
  headings(item: Item): Block[] {
    return [this.sectionHeading(item.section), ...(isLine(item) ? this.headingsOfLine(item) : [])];
  }

  /** The lines that an item shares with many others. Each is said once, above the first that has it. */
  sharedLines(item: Item, form: Form): { sign: string; audience: Audience; block: Block }[] {
    const repeated = isNote(item) && form !== "brief" ? (item.repeated ?? []) : [];
    return repeated.flatMap(({ number, text, shape, first, audience, notes }) => {
      if (number === undefined) return [];
      const own = text === shape ? "" : `, each with its own addresses; these are of ${first}`;
      const title = `[§${number}] stands for this line, in ${formatNumber(notes)} notes${own}`;
      const write = (): Block =>
        this.withLead(`### ${this.label(title)}\n\n`, `${this.clean.document(text, "own")}\n\n`);
      return [{ sign: `[§${number}]`, audience, block: remember(this.sharedBlocks, `${title}\n${text}`, write) }];
    });
  }

  /** All that must stand somewhere above an item. */
  above(item: Item, form: Form): Block[] {
    return [...this.headings(item), ...this.sharedLines(item, form).map(({ block }) => block)];
  }

  sectionHeading(section: Section): Block {
    return this.heading(section, () => sectionOpening(section, this.hasRecall));
  }

  /** Whether its brief would say anything. */
  hasBrief(item: Note): boolean {
    return Boolean(item.brief || openingOf(item.text, item));
  }

  /** The text that a cut to `length` leaves out. */
  leftOut(item: Note, length: number): string {
    const text = withSigns(this.clean.redact(item.text), item);
    const [head, tail] = endsOf(item, text, length);
    // From the start of the line that the cut broke, if that is near.
    const lineStart = text.lastIndexOf("\n", head.length - 1) + 1;
    return text.slice(head.length - lineStart < 400 ? lineStart : head.length - 1, text.length - tail.length);
  }

  private heading(key: string, write: () => string): Block {
    return remember(this.sharedBlocks, key, () => this.text(write()));
  }

  private withLead(lead: string, words: string): Block {
    return { ...this.text(lead + words), lead: Buffer.byteLength(lead) };
  }

  private document(item: Note, form: Form): Block {
    const text = this.clean.document(...bodyOf(item, form));
    const labels = [
      item.trust === "external" && "external",
      form === "brief" && "brief",
      typeof form === "number" && "shortened",
    ].filter(Boolean);
    const heading = `${item.takenFrom ? "#### Embedded:" : "###"} ${this.label(item.title)}${item.isContinued ? " (continued)" : ""}`;
    const suffix = labels.length > 0 ? ` (${labels.join(", ")})` : "";
    return this.withLead(`${heading}${suffix}\n\n`, `${flagLine(item, this.clean)}${text && `${text}\n\n`}`);
  }

  private line(item: LineItem, form: Form): Block {
    const who = (item.author === undefined ? "" : ` ${this.clean.author(item.author)}`) + remarksOn(item, this.zone);
    const lead = `${parentOf(item) ? "  ↳ " : ""}${whenOf(item, this.zone)}${who && `${who}:`} `;
    return this.withLead(lead, `${this.clean.message(...bodyOf(item, form))}\n`);
  }

  private headingsOfLine(item: LineItem): Block[] {
    const { section, group = "" } = item;
    const above: Block[] = [];
    const suffix = isUnderExternalHeading(item) ? ` ${EXTERNAL}` : "";
    const place = `${section}\n${suffix}\n${group}`;
    if (group || suffix) above.push(this.heading(place, () => `### ${this.label(group) || "Other"}${suffix}\n\n`));
    const time = parentOf(item)?.time ?? item.time;
    const day = time === undefined || datesEachLine(section) ? undefined : localDate(time, this.zone);
    if (day) above.push(this.heading(`${place}\n${day}`, () => `#### ${withWeekday(day)}\n\n`));
    return above;
  }
}
