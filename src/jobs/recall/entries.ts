import { type Item, isLine, isNote, parentOf } from "../../base/item.ts";
import { lazy, remember } from "../../base/memo.ts";
import { termsOf } from "../../base/text/words.ts";
import { type Document, dayOf, placeOf, withAllProperties } from "./documents.ts";
import { LONGEST, type Passage, passagesOf } from "./passages.ts";
import { dateIn } from "./period.ts";

/** A passage of a note, or a message. */
export interface Entry extends Passage {
  item: Item;
  /** All the entries of its document, and its place among them. */
  siblings: Entry[];
  position: number;
  /** For a reply: its parent's first entry. */
  parent?: Entry;
  terms: string[];
  /** The terms of its path and headings, and of its author's name. */
  context: string[];
  author: string[];
  /** Its local date, if it has one. */
  day(): string | undefined;
}

/** A turn in a transcript that was saved as a note. */
const SPEAKER = /^(?:- )?(?:\[?[\d: ]{4,8}\]? )?\**([^:.\n*]{1,40})\**:\** /gm;

export type ReadEntries = (document: Document) => Entry[];

/** Each document is read once. `mark` attaches what feedback has superseded. */
export function entryReader(mark: (items: Item[]) => Item[], zone: string): ReadEntries {
  const stems = new Map<string, string>();
  const read = new Map<Document, Entry[]>();

  function entriesOf(document: Document): Entry[] {
    const siblings: Entry[] = [];
    const firsts = new Map<string, Entry>();
    for (const item of mark(document.items().map((one) => (isNote(one) ? withAllProperties(one) : one)))) {
      const whole = item.text;
      const contexts = new Map<string[], Pick<Entry, "context" | "day">>();
      const passages = isLine(item) && whole.length < LONGEST ? [{ text: whole, headings: [] }] : passagesOf(whole);
      for (const { text, headings } of passages) {
        const { context, day } = remember(contexts, headings, () => ({
          context: termsOf([placeOf(item), ...headings].join(" "), stems),
          day: lazy(
            () =>
              dayOf(item, zone) ??
              dateIn([...headings.toReversed(), isNote(item) ? item.title : item.author].join("\n")),
          ),
        }));
        const author = termsOf(
          isLine(item) ? (item.author ?? "") : [...text.matchAll(SPEAKER)].map(([, name]) => name).join(" "),
          stems,
        );
        const terms = isLine(item) ? [...author, ...termsOf(text, stems)] : termsOf(text, stems);
        const parent = firsts.get(parentOf(item)?.id ?? "");
        const entry = {
          text,
          headings,
          item,
          siblings,
          position: siblings.length,
          parent,
          terms,
          context,
          author,
          day,
        };
        siblings.push(entry);
        if (!firsts.has(item.id)) firsts.set(item.id, entry);
      }
    }
    return siblings;
  }
  return (document) => remember(read, document, () => entriesOf(document));
}
