import path from "node:path";
import { Fault } from "../../../base/errors.ts";
import { linkResolver } from "../../../sources/notes/links.ts";
import { listUnder, statement } from "../build/templates/sections.ts";
import { draftFileOf, hasEditedDraft } from "../drafts.ts";
import { hashOf } from "../ledger.ts";
import type { Operation } from "../operation.ts";
import { readVault } from "../pages.ts";
import { readRecords, saveRecords } from "../records.ts";
import { basisOf, stampedPage } from "../stamp.ts";
import { asText, linkToPage, linkToSource } from "../wording.ts";
import { type Answer, pageFor } from "./ask.ts";

/** A saved answer lasts as long as its sources stay as they are. */
export const answerBasis = (root: string, sources: string[]): string =>
  basisOf(sources.map((source) => hashOf(path.join(root, source))));

/** Keeps an answer as a draft, and gives its file. */
export function saveAnswer(operation: Operation, { question, claims }: Answer): { draft: string } {
  const { root } = operation;
  const page = pageFor(question);
  const draft = draftFileOf(page);
  if (hasEditedDraft(root, page))
    throw new Fault(`${draft} was edited by hand, so the answer was not saved. Approve or reject it first.`);
  if (claims.some(({ stale }) => stale))
    throw new Fault("The answer was not saved, as it rests on a page that is stale. Build, and ask again.");
  const resolve = linkResolver(readVault(root).files);
  const items = claims.map((claim) => {
    const links = [linkToPage(claim.page, page, resolve), ...claim.sources.map((place) => linkToSource(place, page))];
    return `${claim.disputed ? "Disputed: " : ""}${statement(claim)} (${links.join(", ")})`;
  });
  const sources = [...new Set(claims.flatMap((claim) => claim.sources.map(({ source }) => source)))].sort();
  const properties = {
    summary: asText(claims.find(({ disputed }) => !disputed)?.claim ?? "Its sources seem to disagree."),
    category: "Answers",
    sources,
  };
  saveRecords(operation, readRecords(root));
  operation.write(
    draft,
    stampedPage(properties, [`# ${asText(question)}`, ...listUnder(undefined, items)], answerBasis(root, sources)),
  );
  return { draft };
}
