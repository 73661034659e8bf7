import { Fault, UsageFault } from "../../base/errors.ts";
import { holdsMessages, type Item, type Stale } from "../../base/item.ts";
import { lazy } from "../../base/memo.ts";
import { unpack } from "../../base/text/packed.ts";
import { shorten } from "../../base/text/strings.ts";
import { createTokenCounter } from "../../base/tokens/count.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { applyCorrections } from "../../payload/corrections/index.ts";
import { markSuperseded } from "../../payload/corrections/marks.ts";
import { collect } from "../../sources/index.ts";
import { linkResolver, splitLink } from "../../sources/notes/links.ts";
import { passageOf } from "../../sources/notes/passage.ts";
import { startRun } from "../run.ts";
import { type Answer, answer } from "./answer.ts";
import { createIndex, type Index } from "./search.ts";

export const DEFAULT_BUDGET = 4000;
const SMALLEST_BUDGET = 40;

/** All that one agent may see, at one moment: what its sources hold, with no window and no budget. */
export interface Knowledge {
  recall(query: string, budget?: number): Answer;
  /** A note from `offset` on, in at most `budget` tokens. It looks among the agent's notes, never on disk. */
  read(link: string, offset: number, budget: number): string;
  stale: Stale[];
}

/** Makes no Slack call and writes nothing. An `index` from an earlier call is brought up to date. */
export async function gatherKnowledge(
  config: Config,
  agent: Agent,
  now?: number,
  index: Index = createIndex(),
): Promise<Knowledge> {
  const run = startRun(config, { now, offline: true, ignoreWindows: true });
  const { items, stale } = applyCorrections(await collect(agent, run));
  const { clean, clock } = run;
  const countTokens = createTokenCounter();
  const { tokenScale } = agent;
  // Passages are cut before they are cleaned, so a secret must be gone by then. Notes come redacted.
  index.load(
    items.map(
      (item): Item => (holdsMessages(item.section) ? { ...item, text: clean.redact(unpack(item.text)) } : item),
    ),
  );
  const notes = items
    .filter((item) => !holdsMessages(item.section))
    .map((item) => ({ item, path: item.title ?? item.id, linkNames: [item.id, ...(item.names ?? [])] }));
  const resolver = lazy(() => linkResolver(notes));

  return {
    stale,
    recall(query, budget = DEFAULT_BUDGET) {
      if (!Number.isInteger(budget) || budget < SMALLEST_BUDGET * tokenScale)
        throw new UsageFault(
          `The budget is a whole number of tokens, at least ${Math.ceil(SMALLEST_BUDGET * tokenScale)}.`,
        );
      return answer(index.search(query), { budget, tokenScale, zone: clock.zone, clean, countTokens });
    },
    read(link, offset, budget) {
      const resolve = resolver();
      const whole = resolve(link, "");
      const { note, fragment } = whole
        ? { note: link, fragment: "" }
        : splitLink(link.replace(/^!?\[\[|(?:\|.*)?\]\]$/g, ""));
      const item = (whole ?? resolve(note, ""))?.item;
      const passage = item && passageOf(unpack(item.text), fragment);
      if (!item || passage === undefined)
        throw new Fault(
          `No note that you may see is called "${shorten(clean.label(link), 200)}". Use a path from the payload or from recall.`,
        );
      const text = clean.document(passage, item.trust, (redacted) => markSuperseded(redacted, item.supersededBy));
      for (let length = 8 * budget; ; length = Math.floor(length * 0.8)) {
        const lineEnd = text.lastIndexOf("\n", offset + length);
        const end =
          offset + length >= text.length ? text.length : lineEnd > offset + length / 2 ? lineEnd + 1 : offset + length;
        const rest = end < text.length ? `\n[The note goes on. Call read_note again with offset ${end}.]` : "";
        const page = `### ${clean.label(item.title ?? item.id)}\n\n${text.slice(offset, end).toWellFormed()}${rest}`;
        if (countTokens(page) <= budget) return page;
      }
    },
  };
}
