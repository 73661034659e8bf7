import { holdsMessages, type Item } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { remember } from "../../base/memo.ts";
import { unpack } from "../../base/text/packed.ts";
import { termsOf } from "../../base/text/words.ts";
import { LONGEST, type Passage, passagesOf } from "./passages.ts";

const K1 = 1.2;
const B = 0.5;
/** What a term counts for when it stands in the passage one or two away, and in the path or a heading. */
const NEIGHBOURS = [0.4, 0.15];
const CONTEXT = 0.6;

interface Analysed extends Passage {
  terms: Int32Array;
  context: Int32Array;
}

export interface Entry extends Analysed {
  item: Item;
  /** Passages of one document, channel or thread are neighbours when they are next to each other. */
  run: number;
  position: number;
}

export interface Hit {
  entry: Entry;
  score: number;
  /** The passage itself, its path or a heading holds a term; otherwise only a neighbour does. */
  direct: boolean;
}

export interface Index {
  /** Replaces what is searched. Only items whose text is new are analysed. */
  load(items: Item[]): void;
  search(query: string): Hit[];
}

/** Messages that belong together, in the order in which they are read. */
function runsOf(items: Item[]): Item[][] {
  const threadOf = (item: Item): Pick<Item, "id" | "time"> => item.parent ?? item;
  const conversations = groupBy(items, (item) => (item.section === "Slack" ? `\n${item.group}` : item.id));
  return [...conversations.values()].map((run) =>
    run.sort((a, b) => (threadOf(a).time ?? 0) - (threadOf(b).time ?? 0) || (a.time ?? 0) - (b.time ?? 0)),
  );
}

/**
 * BM25F over passages. There is no inverted index: scanning a few million term ids takes milliseconds,
 * which is far less than a search library needs to build one for a single query.
 */
export function createIndex(): Index {
  const ids = new Map<string, number>();
  const stems = new Map<string, string>();
  const idsOf = (text: string): Int32Array =>
    new Int32Array(termsOf(text, stems).map((term) => ids.get(term) ?? ids.set(term, ids.size).size - 1));
  let analysed = new Map<string, { text: string; passages: Analysed[] }>();
  let entries: Entry[] = [];
  let averageLength = 1;

  function analyse(item: Item, whole: string, place: string): Analysed[] {
    const contexts = new Map<string[], Int32Array>();
    const isWhole = holdsMessages(item.section) && whole.length < LONGEST;
    return (isWhole ? [{ text: whole, headings: [] }] : passagesOf(whole)).map(({ text, headings }) => ({
      text,
      headings,
      terms: idsOf(holdsMessages(item.section) ? `${item.title} ${text}` : text),
      context: remember(contexts, headings, () => idsOf([place, ...headings].join(" "))),
    }));
  }

  return {
    load(items) {
      const earlier = analysed;
      analysed = new Map();
      entries = [];
      for (const [run, members] of runsOf(items).entries()) {
        for (const item of members) {
          const place = holdsMessages(item.section)
            ? (item.group ?? "")
            : [item.title?.replace(/\.md$/i, ""), ...(item.names?.slice(1) ?? []), item.brief].join(" ");
          const key = `${item.id}\n${item.title}\n${place}`;
          const known = earlier.get(key);
          const whole = unpack(item.text);
          const passages = known?.text === whole ? known.passages : analyse(item, whole, place);
          analysed.set(key, { text: whole, passages });
          for (const { text, headings, terms, context } of passages)
            entries.push({ text, headings, terms, context, item, run, position: entries.length });
        }
      }
      averageLength = entries.reduce((sum, { terms }) => sum + terms.length, 0) / Math.max(1, entries.length) || 1;
    },

    search(query) {
      const wanted = [...new Set(termsOf(query))].flatMap((term) => ids.get(term) ?? []).slice(0, 64);
      const slots = new Int8Array(ids.size).fill(-1);
      for (const [slot, id] of wanted.entries()) slots[id] = slot;
      // For each term: its weight in each passage, and in how many it stands.
      const weights = wanted.map(() => new Float32Array(entries.length));
      const direct = new Uint8Array(entries.length);
      const [holders, lastHolder] = [new Int32Array(wanted.length), new Int32Array(wanted.length).fill(-1)];
      const add = (slot: number, position: number, weight: number): void => {
        const row = weights[slot] as Float32Array;
        row[position] = (row[position] as number) + weight;
      };
      const find = (terms: Int32Array, { position, run }: Entry, weight: number, spread: number[]): void => {
        for (let at = 0; at < terms.length; at++) {
          const slot = slots[terms[at] as number] as number;
          if (slot < 0) continue;
          direct[position] = 1;
          if (lastHolder[slot] !== position) holders[slot] = (holders[slot] as number) + 1;
          lastHolder[slot] = position;
          add(slot, position, weight);
          for (let step = 1; step <= spread.length; step++) {
            const part = weight * (spread[step - 1] as number);
            if (entries[position - step]?.run === run) add(slot, position - step, part);
            if (entries[position + step]?.run === run) add(slot, position + step, part);
          }
        }
      };
      for (const entry of entries) {
        find(entry.terms, entry, 1 / (1 - B + (B * entry.terms.length) / averageLength), NEIGHBOURS);
        find(entry.context, entry, CONTEXT, []);
      }

      const rarity = [...holders].map((count) => Math.log(1 + (entries.length - count + 0.5) / (count + 0.5)));
      const hits: Hit[] = [];
      for (const entry of entries) {
        let score = 0;
        for (let slot = 0; slot < wanted.length; slot++) {
          const weight = weights[slot]?.[entry.position] as number;
          score += ((rarity[slot] as number) * weight) / (K1 + weight);
        }
        if (score > 0) hits.push({ entry, score, direct: direct[entry.position] === 1 });
      }
      return hits.sort((a, b) => b.score - a.score);
    },
  };
}
