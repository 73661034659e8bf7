import type { Stale, Warning } from "../../base/collected.ts";
import { messageOf } from "../../base/errors.ts";
import { readState } from "../../base/files/state.ts";
import { type Fact, type Item, isFact } from "../../base/item.ts";
import { partition } from "../../base/maps.ts";
import type { Agent } from "../../config/schema.ts";
import { timeOf } from "../archive/post.ts";
import type { Tools } from "../tools.ts";
import { type Closed, readClosed, readDecided } from "./decisions.ts";
import { moveFindings, readFindings } from "./findings.ts";
import { type Filed, type Page, readLedger, savePage, withFactsLeft } from "./ledger.ts";
import { type InSight, messageFinder } from "./messages.ts";
import { type Lookups, lookupsIn, resolveFact } from "./resolve.ts";
import { withEndings } from "./standing.ts";

/** Whether some of an agent's notes could not be read, and have no last good copy. */
export const lacksNotes = (stale: Stale[]): boolean =>
  stale.some(({ source, since }) => since === null && /^(?:docs|memory|daily)\b/.test(source));

/** The facts of some pages together with the `logged` ones, and what is left of each page. */
export function factsIn(
  { pages, logged, closed }: { pages: Page[]; logged: Fact[]; closed: Closed },
  lookups: Lookups,
  clock: Tools["clock"],
): { facts: Fact[]; remains: Page[] } {
  const resolved = pages.map((page) => page.facts.map((stored) => resolveFact(page, stored, lookups)));
  const endedUnseen = pages.flatMap(({ ts }, place) =>
    timeOf(ts) > clock.until
      ? []
      : (resolved[place] ?? []).flatMap(({ fact, remains }) => (fact ? [] : (remains?.ends ?? []))),
  );
  const stored = resolved.flat().flatMap(({ fact }) => fact ?? []);
  return {
    facts: withEndings([...stored, ...logged], { ...closed, endedUnseen }, clock),
    remains: pages.map((page, place) =>
      withFactsLeft(
        page,
        (resolved[place] ?? []).flatMap(({ remains }) => remains ?? []),
      ),
    ),
  };
}

/** Takes out of a page what is gone from its sources, unless a review has written it since. */
function tidy({ file, page }: Filed, remains: Page): void {
  const before = JSON.stringify(page);
  if (JSON.stringify(remains) !== before && JSON.stringify(readState(file)) === before)
    savePage({ file, page: remains });
}

export interface WithFacts {
  items: Item[];
  decided: string[];
  dropped: string[];
  warnings: Warning[];
}

/** Adds an agent's facts to its items. With `tidies`, the ledger follows the sources. A fault never costs a payload. */
export function withFacts(
  agent: Agent,
  sight: InSight,
  { stateDir, tidies }: { stateDir: string; tidies: boolean },
  tools: Tools,
): WithFacts {
  const [logged, others] = partition(sight.items, isFact) as [Fact[], Item[]];
  const faults: string[] = [];
  function attempt<Result>(outcome: string, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      return void faults.push(`${outcome} ${messageOf(error)}`);
    }
  }

  function readFacts(closed: Closed): Fact[] {
    const { filed, unreadable } = readLedger(stateDir, agent.name);
    faults.push(...unreadable.map(messageOf));
    const pages = [...filed, ...readFindings(stateDir, agent.name)].map(({ page }) => page);
    const lookups = lookupsIn(sight.items, messageFinder(pages, agent, sight, tools), lacksNotes(sight.stale));
    const { facts, remains } = factsIn({ pages, logged, closed }, lookups, tools.clock);
    for (const [place, one] of tidies ? filed.entries() : [])
      attempt("The ledger still quotes what is gone.", () => tidy(one, remains[place] as Page));
    return facts;
  }

  if (tidies) attempt("Earlier findings were not moved.", () => moveFindings(stateDir, agent.name));
  const closed = attempt("They are not shown.", () => readClosed(stateDir));
  const facts = closed && attempt("They are not shown.", () => readFacts(closed));
  return {
    items: [...others, ...(facts ?? [])],
    dropped: closed?.dropped.map(({ key }) => key) ?? [],
    decided: attempt("Rejected suggestions are shown again.", () => readDecided(stateDir)) ?? [],
    warnings: faults.map((message) => ({ source: "facts", message })),
  };
}
