import { digest } from "../base/hash.ts";
import { holdsMessages, type Item } from "../base/item.ts";
import { remember } from "../base/memo.ts";
import { digestOfText, unpack } from "../base/text/packed.ts";
import { shorten } from "../base/text/strings.ts";
import { localClock, localDate, localStamp, withWeekday } from "../base/time/zone.ts";
import type { Clean, Shape } from "../clean/clean.ts";
import { markSuperseded } from "./corrections/marks.ts";
import type { Measure } from "./size.ts";
import { type Block, lazyBlock, textBlock } from "./size.ts";

/** How much of an item is shown. A number is a cut to about that many characters. */
export type Form = "whole" | "brief" | "line" | number;

/** How items look in a payload and what they cost there. This is all that `fit` and `render` know of text. */
export interface Layout {
  block(item: Item, form: Form): Block;
  /** The headings that must stand above the item, outermost first. Equal headings are the same object. */
  headings(item: Item, form: Form): Block[];
  /** Text of the compiler's own. */
  text(text: string): Block;
  label(text: string): string;
}

const BRIEF_CHARS = 280;
const INDEX_HEADING = "### Notes not shown in full\n\n";

function opening(text: string): string {
  const start = text.slice(0, 2000).replace(/^(?:#{1,6} .*\n+)+(?=\S)/, "");
  return shorten(start.trim(), BRIEF_CHARS);
}

/** Logs and working files grow at the end, so a cut keeps both ends of them. */
function cut(item: Item, text: string, length: number): string {
  if (text.length <= length) return text;
  if (item.section === "Reference" || holdsMessages(item.section)) return shorten(text, length);
  const tail = text.slice(text.length - Math.floor(length / 3)).replace(/^.{0,200}\n|^[\uDC00-\uDFFF]/, "");
  return `${shorten(text, length - tail.length)}\n\n[… middle left out …]\n\n${tail}`;
}

function inForm(item: Item, text: string, form: Form): string {
  if (typeof form === "number") return cut(item, text, form);
  if (form !== "brief") return text;
  return item.brief ? shorten(text, 2 * BRIEF_CHARS) : opening(text);
}

export function createLayout({ clean, measure, zone }: { clean: Clean; measure: Measure; zone: string }): Layout {
  const known = new Map<Item, { key: string; blocks: Map<Form, Block> }>();
  const headings = new Map<string, Block>();
  const heading = (key: string, make: () => string): Block => remember(headings, key, () => textBlock(measure, make()));

  const blocksOf = (item: Item) =>
    remember(known, item, () => {
      const { section, trust, title = item.id, brief, excerptOf, supersededBy, parent, time } = item;

      const when = holdsMessages(section) ? [zone, time, parent?.time, item.title] : [];
      const key = digest(
        JSON.stringify([digestOfText(item.text), section, trust, title, brief, excerptOf, supersededBy, when]),
      );
      return { key, blocks: new Map<Form, Block>() };
    });

  function body(item: Item, form: Form): [text: string, trust: Item["trust"], shape: Shape] {
    const text = unpack(form === "brief" ? (item.brief ?? item.text) : item.text);
    return [text, item.trust, (redacted) => markSuperseded(inForm(item, redacted, form), item.supersededBy)];
  }

  function document(item: Item, form: Form): string {
    const title = clean.label(item.title ?? item.id);
    if (form === "line") return `• ${title}\n`;
    const notes = [
      item.trust === "external" && "external",
      form === "brief" && "brief",
      typeof form === "number" && "shortened",
    ];
    const suffix = notes.some(Boolean) ? ` (${notes.filter(Boolean).join(", ")})` : "";
    const text = clean.document(...body(item, form));
    return `${item.excerptOf ? "#### Embedded:" : "###"} ${title}${suffix}\n\n${text && `${text}\n\n`}`;
  }

  function message(item: Item, form: Form): string {
    const { time, parent, title } = item;
    const sameDay = !parent || time === undefined || localDate(parent.time, zone) === localDate(time, zone);
    const when = time === undefined ? "•" : sameDay ? localClock(time, zone) : localStamp(time, zone);
    const author = title === undefined ? "" : ` ${clean.author(title)}:`;
    return `${parent ? "  ↳ " : ""}${when}${author} ${clean.message(...body(item, form))}\n`;
  }

  return {
    block(item, form) {
      const { key, blocks } = blocksOf(item);
      const write = holdsMessages(item.section) ? message : document;
      return remember(blocks, form, () => lazyBlock(measure, `${key}${form}`, () => write(item, form)));
    },
    headings(item, form) {
      const { section, group = "", trust } = item;
      const above = [heading(section, () => `## ${section}\n\n`)];
      if (form === "line") above.push(heading("index", () => INDEX_HEADING));
      if (!holdsMessages(section)) return above;
      const place = `${section}\n${trust}\n${group}`;
      if (group || trust === "external") {
        above.push(
          heading(place, () => `### ${clean.label(group) || "Other"}${trust === "external" ? " (external)" : ""}\n\n`),
        );
      }
      const time = item.parent?.time ?? item.time;
      const day = time === undefined ? undefined : localDate(time, zone);
      if (day) above.push(heading(`${place}\n${day}`, () => `#### ${withWeekday(day)}\n\n`));
      return above;
    },
    text: (text) => textBlock(measure, text),
    label: clean.label,
  };
}
