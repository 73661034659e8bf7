/** Finds what the wiki has on a question, with recall's search. */

import { PERSONAL } from "../../../base/audience.ts";
import type { Note } from "../../../base/item.ts";
import { composed } from "../../../base/text/strings.ts";
import { createTermCounter } from "../../../base/text/term-counts.ts";
import type { Clock } from "../../../base/time/clock.ts";
import { proseOrProperties } from "../../../sources/notes/parse.ts";
import { noteDocument } from "../../recall/documents.ts";
import { entryReader } from "../../recall/entries.ts";
import { search } from "../../recall/search.ts";
import { ANSWERS, isWikiPage, type Page, type Vault } from "../pages.ts";
import { isUntouched } from "../stamp.ts";
import { isQuoting, type Statement, statementsIn } from "../statements.ts";

const SHOWN_CHARS = 12_000;

export interface Passage extends Statement {
  page: string;
}

/** Of a page that is all ours, only the quotations count: its prose is a model's, and no evidence. */
function evidenceIn({ source, note }: Page): string {
  const text = composed(note ? proseOrProperties(note) : "");
  return isUntouched(source)
    ? text
        .split(/\n\n|\n(?=- )/)
        .filter((block) => statementsIn(block).some(isQuoting))
        .join("\n\n")
    : text;
}

/** Saved answers are left out, so that no answer rests on another. */
export function recallPassages({ pages }: Vault, question: string, clock: Clock): Passage[] {
  const countTerms = createTermCounter();
  const documents = pages
    .filter((page) => isWikiPage(page) && !page.skipped && !page.path.startsWith(ANSWERS))
    .map((page) => {
      const names = [page.name, ...(page.note?.names ?? [])];
      const item: Note = {
        kind: "note",
        id: page.path,
        title: page.path,
        section: "Reference",
        trust: "own",
        audience: PERSONAL,
        text: evidenceIn(page),
        names,
      };
      return noteDocument(item, countTerms, clock.zone);
    });
  const { hits } = search(question, { documents, entriesOf: entryReader((items) => items, clock.zone), clock });
  let room = SHOWN_CHARS;
  return hits.flatMap(({ entry }) => {
    room -= entry.text.length;
    return room < 0 ? [] : statementsIn(entry.text).map((statement) => ({ ...statement, page: entry.item.id }));
  });
}
