import { UsageFault } from "../../base/errors.ts";
import { holdsMessages, type Item, type Stale } from "../../base/item.ts";
import { lazy } from "../../base/memo.ts";
import { unpack } from "../../base/text/packed.ts";
import { createTokenCounter } from "../../base/tokens/count.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { applyCorrections } from "../../payload/corrections/index.ts";
import { collect } from "../../sources/index.ts";
import { startRun } from "../run.ts";
import { type Answer, answer } from "./answer.ts";
import { createIndex, type Index } from "./search.ts";
import type { Shelf } from "./shelf.ts";
import { openShelf } from "./shelf.ts";

export const DEFAULT_BUDGET = 4000;
const SMALLEST_BUDGET = 40;

/** All that one agent may see, at one moment: what its sources hold, with no window and no budget. */
export interface Knowledge extends Shelf {
  recall(query: string, budget?: number): Answer;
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
  const redacted = (item: Item): Item =>
    holdsMessages(item.section) ? { ...item, text: clean.redact(unpack(item.text)) } : item;
  const load = lazy(() => index.load(items.map(redacted)));

  return {
    ...openShelf(items, clean, countTokens),
    stale,
    recall(query, budget = DEFAULT_BUDGET) {
      if (!Number.isInteger(budget) || budget < SMALLEST_BUDGET * tokenScale)
        throw new UsageFault(
          `The budget is a whole number of tokens, at least ${Math.ceil(SMALLEST_BUDGET * tokenScale)}.`,
        );
      load();
      return answer(index.search(query), { budget, tokenScale, zone: clock.zone, clean, countTokens });
    },
  };
}

/** The same for the agent's notes alone, which spares reading Slack and the inbox. */
export const gatherNotes = (config: Config, agent: Agent, now?: number): Promise<Shelf & Pick<Knowledge, "stale">> =>
  gatherKnowledge(config, { ...agent, slack: { ...agent.slack, channels: [] }, inbox: undefined }, now);
