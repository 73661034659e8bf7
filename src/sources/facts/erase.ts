/** Works out what an erasure leaves of the ledgers, also of those that no compile reads any more. */

import { listFolder } from "../../base/files/read.ts";
import { type Finder, stringsIn } from "../../base/text/phrase.ts";
import {
  type Address,
  type Filed,
  ledgerFolder,
  readLedger,
  type StoredFact,
  withFactsLeft,
  withoutContext,
} from "./ledger.ts";

/** What is being erased: some messages, and any other text that holds the words. */
export interface Erased {
  isAt(address: Address): boolean;
  holds: Finder;
}

/** Undefined when the fact itself goes. */
function remainsOf(fact: StoredFact, { isAt, holds }: Erased): StoredFact | undefined {
  const { quote, subject, subjectFrom, context } = fact;
  const kept = context && (isAt(context) || holds(context.quote)) ? withoutContext(fact) : fact;
  if (!kept || holds(quote)) return undefined;
  return {
    ...kept,
    ...((holds(subject) || (subjectFrom && isAt(subjectFrom))) && { subject: "", subjectFrom: undefined }),
    outdates: kept.outdates
      .filter((line) => !stringsIn({ ...line, summary: "" }).some(holds))
      .map((line) => (holds(line.summary) ? { ...line, summary: "" } : line)),
  };
}

/** Each page that changes, as it is to be saved, with the facts that it loses. Of one agent's ledger, or of all. */
export function pagesWithout(erased: Erased, stateDir: string, agent?: string): (Filed & { gone: StoredFact[] })[] {
  const filed = (agent ? [agent] : listFolder(ledgerFolder(stateDir))).flatMap(
    (name) => readLedger(stateDir, name).filed,
  );
  return filed.flatMap(({ file, page }) => {
    const remains = page.facts.map((fact) => (erased.isAt(page) ? undefined : remainsOf(fact, erased)));
    if (JSON.stringify(remains) === JSON.stringify(page.facts)) return [];
    const facts = remains.filter((fact) => fact !== undefined);
    return [{ file, page: withFactsLeft(page, facts), gone: page.facts.filter((_, place) => !remains[place]) }];
  });
}
