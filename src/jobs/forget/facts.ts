/** Erases facts from the ledgers. */

import { listFolder } from "../../base/files/read.ts";
import { stringsIn } from "../../base/text/phrase.ts";
import { addClosed } from "../../sources/facts/decisions.ts";
import {
  type Address,
  type Filed,
  ledgerFolder,
  readLedger,
  type StoredFact,
  savePage,
} from "../../sources/facts/ledger.ts";
import { fileHolds } from "./copies.ts";
import { filesUnder, type Place, remove, type Target } from "./place.ts";

/** What is being erased: some messages, and any other text that holds the words. */
interface Erased {
  isAt(address: Address): boolean;
  holds: Target["holds"];
}

/** Undefined when the fact itself goes. */
function remainsOf(fact: StoredFact, { isAt, holds }: Erased): StoredFact | undefined {
  const { quote, subject, subjectFrom, context, outdates } = fact;
  if (holds(quote)) return undefined;
  const losesContext = context !== undefined && (isAt(context) || holds(context.quote));
  return {
    ...fact,
    ...((holds(subject) || (subjectFrom && isAt(subjectFrom))) && { subject: "", subjectFrom: undefined }),
    context: losesContext ? undefined : context,
    outdates: outdates
      .filter((line) => !stringsIn({ ...line, summary: "" }).some(holds))
      .map((line) => (losesContext || holds(line.summary) ? { ...line, summary: "" } : line)),
  };
}

function placeOf(stateDir: string, { file, page }: Filed, erased: Erased): Place[] {
  const remains = page.facts.map((fact) => (erased.isAt(page) ? undefined : remainsOf(fact, erased)));
  if (JSON.stringify(remains) === JSON.stringify(page.facts)) return [];
  const gone = page.facts.filter((_, place) => !remains[place]);
  function erase(): void {
    addClosed(
      stateDir,
      "ended",
      gone.flatMap(({ ends }) => ends),
    );
    savePage({ file, page: { ...page, facts: remains.filter((fact) => fact !== undefined) } });
  }
  return [{ kind: "facts", path: file, texts: gone.map(({ quote }) => quote), erase }];
}

/** Of one agent's ledger, or of all, also those of agents that the config no longer has. */
export function factPlaces(stateDir: string, agent: string | undefined, erased: Erased): Place[] {
  return (agent ? [agent] : listFolder(ledgerFolder(stateDir))).flatMap((name) => {
    const { filed } = readLedger(stateDir, name);
    const isRead = new Set(filed.map(({ file }) => file));
    const damaged = filesUnder(ledgerFolder(stateDir, name)).filter(
      (file) => !isRead.has(file) && fileHolds(file, erased.holds),
    );
    return [
      ...filed.flatMap((one) => placeOf(stateDir, one, erased)),
      ...damaged.map((file): Place => ({ kind: "facts", path: file, texts: [], erase: () => remove(file) })),
    ];
  });
}
