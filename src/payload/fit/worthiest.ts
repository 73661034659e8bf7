/** Takes items by their worth, each with the company that it needs. Every `limit` is a share of the budget. */

import { type Item, isJudged, parentOf } from "../../base/item.ts";
import { shareOut } from "../history/share.ts";
import type { Selection } from "./selection.ts";
import { TUNING } from "./tuning.ts";

/** All that may be taken, whether for its own sake or as company. */
export interface Pool {
  items: Item[];
  updates: Map<string, string[]>;
  /** The most of the budget for Earlier. */
  share: number;
}

/** Inside its window, a message that says little is still better than empty room. */
export const isWorthKeeping = (item: Item): boolean =>
  !isJudged(item) || !item.verdict.flaw || (item.verdict.flaw === "slight" && item.section !== "Earlier");

const followUpsOf = (item: Item, { updates }: Pool): string[] => [
  ...(isJudged(item) ? item.verdict.followUps : []),
  ...(updates.get(item.id) ?? []),
];

/**
 * What an item answers comes as a brief, and what follows it up comes whole. Each brings its own company, but a question
 * does not bring the one before it. A brief that is cut, and the end of a chain, bring only what changes a value in them.
 */
function companyOf(item: Item, pool: Pool, byId: Map<string, Item>): Map<Item, "whole" | "brief"> {
  const company = new Map<Item, "whole" | "brief">([[item, "whole"]]);
  const find = (...ids: (string | undefined)[]): Item[] => ids.flatMap((id) => byId.get(id ?? "") ?? []);
  const waiting = [{ member: item, isContext: false, steps: 0 }];
  for (const { member, isContext, steps } of waiting) {
    const question = isJudged(member) && !isContext ? member.verdict.question : undefined;
    for (const context of find(question, parentOf(member)?.id).filter((one) => !company.has(one))) {
      company.set(context, context.brief === context.text ? "whole" : "brief");
      waiting.push({ member: context, isContext: true, steps: steps + 1 });
    }
    const goesOn = company.get(member) === "whole" && steps < TUNING.longestChain;
    const later = goesOn ? followUpsOf(member, pool) : (pool.updates.get(member.id) ?? []);
    for (const followUp of find(...later).filter((one) => company.get(one) !== "whole")) {
      company.set(followUp, "whole");
      waiting.push({ member: followUp, isContext: false, steps: steps + 1 });
    }
  }
  return company;
}

/** Gives the ids of the follow-ups that lie outside the pool, and must go in by another way. */
export function takeWorthiest(selection: Selection, candidates: Item[], pool: Pool, limit: number): string[] {
  const byId = new Map(pool.items.map((item) => [item.id, item]));
  const needed: string[] = [];
  const inEarlier = (items: Iterable<[Item, "whole" | "brief" | number]>): number =>
    [...items].reduce((sum, [item, form]) => sum + (item.section === "Earlier" ? selection.cost(item, form) : 0), 0);
  let earlier = inEarlier(selection.forms);
  shareOut(candidates.filter(isWorthKeeping), (item) => {
    const company = companyOf(item, pool, byId);
    const before = selection.used;
    const touchesEarlier = [...company.keys()].some((one) => one.section === "Earlier" && !selection.forms.has(one));
    const own = touchesEarlier ? Math.min(limit, before + pool.share - earlier) : limit;
    if (!selection.takeTogether(company, own)) return undefined;
    if (touchesEarlier) earlier += selection.used - before;
    needed.push(...[...company.keys()].flatMap((member) => followUpsOf(member, pool)).filter((id) => !byId.has(id)));
    return selection.used - before;
  });
  return needed;
}
