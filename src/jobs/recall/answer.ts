import { holdsMessages, titleOf } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { plural, shorten } from "../../base/text/strings.ts";
import { localStamp } from "../../base/time/zone.ts";
import type { CountTokens } from "../../base/tokens/count.ts";
import type { Clean } from "../../clean/clean.ts";
import { markSuperseded } from "../../payload/corrections/marks.ts";
import type { Entry, Hit } from "./search.ts";

/** After this many passages that were too long, the budget counts as full. */
const MOST_MISSES = 20;

export interface Answer {
  /** The passages, grouped under their citations, and a last line on what else matched. */
  text: string;
  passages: { id: string; citation: string; text: string }[];
  more: number;
  tokens: number;
}

export interface AnswerOptions {
  budget: number;
  tokenScale: number;
  zone: string;
  clean: Clean;
  countTokens: CountTokens;
}

interface Chosen {
  entry: Entry;
  source: string;
  heading: string;
  text: string;
}

function present(entry: Entry, { clean, zone }: AnswerOptions): Chosen {
  const { item } = entry;
  const mark = (text: string): string => markSuperseded(text, item.supersededBy);
  const external = item.trust === "external" ? " (external)" : "";
  if (!holdsMessages(item.section)) {
    const heading = shorten(clean.label(entry.headings.at(-1) ?? ""), 80);
    return {
      entry,
      heading,
      source: clean.label(titleOf(item)) + external,
      text: clean.document(entry.text, item.trust, mark),
    };
  }
  const when = item.time === undefined ? "•" : localStamp(item.time, zone);
  const text = `${item.parent ? "↳ " : ""}${when} ${clean.author(item.title ?? "")}: ${clean.message(entry.text, item.trust, mark)}`;
  return {
    entry,
    heading: "",
    source: clean.label([item.section, item.group].filter(Boolean).join(" ")) + external,
    text,
  };
}

/** The best source first; within one, passages in their own order. */
function write(chosen: Chosen[], more: number): string {
  const parts = [...groupBy(chosen, ({ source }) => source)].flatMap(([source, group]) => {
    const ordered = group.toSorted((a, b) => a.entry.position - b.entry.position);
    const lines = ordered.map(({ heading, text }, index) =>
      heading && heading !== ordered[index - 1]?.heading ? `#### ${heading}\n${text}` : text,
    );
    return `### ${source}\n${lines.join("\n\n")}`;
  });
  const rest =
    more > 0
      ? `${plural(more, "more passage")} matched. Narrow the query or raise the budget.`
      : chosen.length > 0
        ? "No more passages matched."
        : "Nothing matched.";
  return `${[...parts, rest].join("\n\n")}\n`;
}

/** As many of the best passages, whole, as the budget holds. */
export function answer(hits: Hit[], options: AnswerOptions): Answer {
  const { countTokens } = options;
  const limit = Math.floor(options.budget / options.tokenScale);
  const matched = hits.reduce((sum, { direct }) => sum + Number(direct), 0);
  const chosen: (Chosen & { direct: boolean })[] = [];
  const cited = new Set<string>();
  let [used, misses] = [countTokens(write([], matched)), 0];
  for (const { entry, direct } of hits) {
    const next = present(entry, options);
    const citations = [`### ${next.source}\n`, ...(next.heading ? [`#### ${next.heading}\n`] : [])].filter(
      (line) => !cited.has(next.source + line),
    );
    const cost = countTokens(`${citations.join("")}${next.text}\n\n`);
    if (used + cost <= limit && (direct || chosen.length > 0)) {
      used += cost;
      chosen.push({ ...next, direct });
      for (const line of citations) cited.add(next.source + line);
    } else if (++misses > MOST_MISSES) break;
  }
  for (; ; chosen.pop()) {
    const more = matched - chosen.filter(({ direct }) => direct).length;
    const text = write(chosen, more);
    const tokens = countTokens(text);
    if (tokens > limit && chosen.length > 0) continue;
    const passages = chosen.map(({ entry, source, heading, text }) => ({
      id: entry.item.id,
      citation: heading ? `${source} › ${heading}` : source,
      text,
    }));
    return { text, passages, more, tokens: Math.ceil(tokens * options.tokenScale) };
  }
}
