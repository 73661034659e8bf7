import { batchesOf } from "../base/batch.ts";
import { digest } from "../base/hash.ts";
import type { RepeatedLine, Section } from "../base/item.ts";
import { type Item, isMessage, titleOf } from "../base/item.ts";
import { remember } from "../base/memo.ts";
import { keyOfText, unpack } from "../base/text/packed.ts";
import { formatNumber, shorten } from "../base/text/strings.ts";
import { localClock, localDate, localStamp, withWeekday } from "../base/time/zone.ts";
import type { Clean, Shape } from "../clean/clean.ts";
import { BRIEF_CHARS, openingOf } from "./brief.ts";
import { markSuperseded } from "./corrections/marks.ts";
import { withSigns } from "./repeated.ts";
import type { Measure } from "./size.ts";
import { type Block, lazyBlock, textBlock } from "./size.ts";

/** How much of an item is shown. A number is a cut to about that many characters. */
export type Form = "whole" | "brief" | number;

/** How items look in a payload and what they cost there. This is all that `fit` and `render` know of text. */
export interface Layout {
  block(item: Item, form: Form): Block;
  /** Makes the whole blocks of many notes, faster than `block` would one by one. */
  makeWhole(notes: Item[]): void;
  /** What must stand somewhere above the item: headings, and lines that it shares. Equal blocks are the same object. */
  headings(item: Item, form: Form): Block[];
  sectionHeading(section: Section): Block;
  /** Whether its brief would say anything. */
  hasBrief(item: Item): boolean;
  /** The text that a cut to `length` leaves out. */
  leftOut(item: Item, length: number): string;
  /** Text of the compiler's own. */
  text(text: string): Block;
  /** A line of a list, made of others' words. The last one brings the blank line after the list. */
  bullet(text: string, isLast: boolean): Block;
  label(text: string): string;
}

/** The start and the end that a cut keeps. Logs and working files grow at the end, so they keep both. */
function endsOf(item: Item, text: string, length: number): [head: string, tail: string] {
  if (text.length <= length) return [text, ""];
  const isNote = item.section === "Reference" || item.section === "Notes in play";
  if (isNote || isMessage(item)) return [shorten(text, length), ""];
  const tail = text.slice(text.length - Math.floor(length / 3)).replace(/^.{0,200}\n|^[\uDC00-\uDFFF]/, "");
  return [shorten(text, length - tail.length), tail];
}

function inForm(item: Item, text: string, form: Form): string {
  if (form === "whole") return withSigns(text, item);
  if (form === "brief" && item.brief) return shorten(text, 2 * BRIEF_CHARS);
  if (form === "brief") return isMessage(item) ? shorten(text.trim(), BRIEF_CHARS) : openingOf(text, item);
  const [head, tail] = endsOf(item, withSigns(text, item), form);
  return tail ? `${head}\n\n[… middle left out …]\n\n${tail}` : head;
}

const introductions = (hasRecall: boolean): Partial<Record<Section, string>> => ({
  Earlier: `A selection from before the sections below. Where two things differ, the later holds.${hasRecall ? " `recall` searches the rest." : ""}\n\n`,
  "Possibly outdated": `Each note's line is followed by a later message that may change it. These are hints, and can be wrong.
To confirm one, log a correction that \`replaces\` the note's old words: with \`log_feedback\` or \`feedback-log\`, as Status shows.\n\n`,
});

/** What starts a message's line. Outside Earlier, its day stands in a heading above it. */
function whenOf({ section, time, parent }: Item, zone: string): string {
  if (time === undefined) return "•";
  if (section === "Earlier") return localDate(time, zone);
  const sameDay = !parent || localDate(parent.time, zone) === localDate(time, zone);
  return sameDay ? localClock(time, zone) : localStamp(time, zone);
}

/** The paragraph that stands above a flagged note. */
export const flagLine = ({ flagged }: Item, clean: Clean): string => (flagged ? `[${clean.label(flagged)}]\n\n` : "");

/** An item's blocks so far. `key` covers all that they rest on. */
interface Forms {
  key: string;
  blocks: Map<Form, Block>;
}

interface Surroundings {
  clean: Clean;
  measure: Measure;
  zone: string;
  /** False for a payload that was made without a config. */
  hasRecall?: boolean;
}

export function createLayout({ clean, measure, zone, hasRecall = true }: Surroundings): Layout {
  const known = new Map<Item, Forms>();
  /** Each agent has its own copy of a note in play, and the copies share their blocks. */
  const byKey = new Map<string, Forms>();
  const headings = new Map<string, Block>();
  const aboveMessages = new Map<Item, Block[]>();
  const sharedLines = new Map<RepeatedLine, Block>();
  const heading = (key: string, make: () => string): Block => remember(headings, key, () => textBlock(measure, make()));

  const sectionHeading = (section: Section): Block =>
    heading(section, () => `## ${section}\n\n${introductions(hasRecall)[section] ?? ""}`);

  const blocksOf = (item: Item) =>
    remember(known, item, () => {
      const { section, trust, title = item.id, brief, excerptOf, supersededBy, parent, time } = item;
      const repeated = item.repeated?.reduce((all, { key, number = "" }) => `${all} ${key}${number}`, "");
      const when = isMessage(item) ? [zone, time, parent?.time, item.title] : [];
      const key = digest(
        JSON.stringify([
          keyOfText(item.text),
          section,
          trust,
          title,
          brief,
          excerptOf,
          supersededBy,
          item.flagged,
          when,
          repeated,
        ]),
      );
      return remember(byKey, key, () => ({ key, blocks: new Map<Form, Block>() }));
    });

  function body(item: Item, form: Form): [text: string, trust: Item["trust"], shape: Shape] {
    const text = unpack(form === "brief" ? (item.brief ?? item.text) : item.text);
    return [text, item.trust, (redacted) => markSuperseded(inForm(item, redacted, form), item.supersededBy)];
  }

  function document(item: Item, form: Form, text = clean.document(...body(item, form))): string {
    const title = clean.label(titleOf(item));
    const notes = [
      item.trust === "external" && "external",
      form === "brief" && "brief",
      typeof form === "number" && "shortened",
    ];
    const suffix = notes.some(Boolean) ? ` (${notes.filter(Boolean).join(", ")})` : "";
    return `${item.excerptOf ? "#### Embedded:" : "###"} ${title}${suffix}\n\n${flagLine(item, clean)}${text && `${text}\n\n`}`;
  }

  function sharedLine({ number, text, shape, first, notes }: RepeatedLine): Block {
    const own = text === shape ? "" : `, each with its own addresses; these are of ${first}`;
    const title = `[§${number}] stands for this line, in ${formatNumber(notes)} notes${own}`;
    return heading(`${title}\n${text}`, () => `### ${clean.label(title)}\n\n${clean.document(text, "own")}\n\n`);
  }

  function message(item: Item, form: Form): string {
    const { parent, title } = item;
    const author = title === undefined ? "" : ` ${clean.author(title)}:`;
    return `${parent ? "  ↳ " : ""}${whenOf(item, zone)}${author} ${clean.message(...body(item, form))}\n`;
  }

  function headingsOfMessage({ section, trust, origin, group = origin ?? "", parent, time: own }: Item): Block[] {
    const above = [sectionHeading(section)];
    const place = `${section}\n${trust}\n${group}`;
    if (group || trust === "external") {
      above.push(
        heading(place, () => `### ${clean.label(group) || "Other"}${trust === "external" ? " (external)" : ""}\n\n`),
      );
    }
    const time = parent?.time ?? own;
    const day = time === undefined || section === "Earlier" ? undefined : localDate(time, zone);
    if (day) above.push(heading(`${place}\n${day}`, () => `#### ${withWeekday(day)}\n\n`));
    return above;
  }

  const keyOf = (item: Item, form: Form): string => `${blocksOf(item).key}${form}`;

  function block(item: Item, form: Form, text?: string): Block {
    const { blocks } = blocksOf(item);
    const write = isMessage(item) ? message : document;
    // Not with `remember`: its closure would keep `text` alive for as long as the block.
    const made = blocks.get(form) ?? lazyBlock(measure, keyOf(item, form), () => write(item, form), text);
    blocks.set(form, made);
    return made;
  }

  return {
    block,
    makeWhole(notes) {
      for (const batch of batchesOf(notes)) {
        const unmeasured = batch.filter((note) => !measure.sizes.get(keyOf(note, "whole")));
        const texts = unmeasured
          .map((note) => body(note, "whole"))
          .map((parts) => clean.document(...parts))
          .map((text, at) => document(unmeasured[at] as Item, "whole", text));
        for (const [at, note] of unmeasured.entries()) block(note, "whole", texts[at]);
      }
    },
    headings(item, form) {
      if (isMessage(item)) return remember(aboveMessages, item, () => headingsOfMessage(item));
      const above = [sectionHeading(item.section)];
      for (const line of (form !== "brief" && item.repeated) || [])
        if (line.number !== undefined) above.push(remember(sharedLines, line, () => sharedLine(line)));
      return above;
    },
    sectionHeading,
    hasBrief: (item) => Boolean(item.brief || openingOf(unpack(item.text), item)),
    leftOut(item, length) {
      const text = withSigns(clean.redact(unpack(item.text)), item);
      const [head, tail] = endsOf(item, text, length);
      // From the start of the line that the cut broke, if that is near.
      const lineStart = text.lastIndexOf("\n", head.length - 1) + 1;
      return text.slice(head.length - lineStart < 400 ? lineStart : head.length - 1, text.length - tail.length);
    },
    text: (text) => textBlock(measure, text),
    bullet: (text, isLast) =>
      lazyBlock(measure, `${digest(text)}•${isLast}`, () => `• ${clean.label(text)}\n${isLast ? "\n" : ""}`),
    label: clean.label,
  };
}
