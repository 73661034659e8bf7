/** The parts of a page. Each paragraph and each item ends in the sources that it rests on. */

import { shorten } from "../../../../base/text/strings.ts";
import type { Cited, Claim } from "../../claims.ts";
import { asText, linkToSource, withoutLinks } from "../../wording.ts";
import type { Prose } from "../prose.ts";

const LONGEST_SUMMARY = 200;

export type Place = Pick<Cited, "source" | "page">;

/** `page` is the path of the page that it stands on. */
export const citation = (places: Place[], page: string): string =>
  `(${[...new Set(places.map((place) => linkToSource(place, page)))].join(", ")})`;

const quoted = ({ quote }: Claim): string => `“${asText(withoutLinks(quote))}”`;

const addsToQuote = ({ claim, quote }: Claim): boolean =>
  claim.replace(/[.。]$/, "") !== withoutLinks(quote).replace(/[.。]$/, "");

/** The claim, and the source's own words where they differ. */
export const statement = (claim: Claim): string =>
  addsToQuote(claim) ? `${asText(claim.claim)} ${quoted(claim)}` : quoted(claim);

/** A heading and a list, or nothing. */
export const listUnder = (heading: string | undefined, items: string[]): string[] =>
  items.length === 0 ? [] : [...(heading ? [`## ${heading}`] : []), items.map((item) => `- ${item}`).join("\n")];

export const paragraphsOf = ({ paragraphs }: Prose, page: string): string[] =>
  paragraphs.map(({ text, claims }) => `${asText(text)} ${citation(claims, page)}`);

export const claimItems = (claims: Cited[], page: string): string[] =>
  claims.map((claim) => `${statement(claim)} ${citation([claim], page)}`);

export const quoteItems = (claims: Cited[], page: string): string[] => [
  ...new Set(claims.map((claim) => `${quoted(claim)} ${citation([claim], page)}`)),
];

/** A table for each group, with a column for each source. */
export function differencesSection(groups: Cited[][], page: string): string[] {
  const row = (cells: string[]): string => `| ${cells.join(" | ")} |`;
  const tables = groups.map((group) =>
    [row(group.map((claim) => linkToSource(claim, page))), row(group.map(() => "---")), row(group.map(statement))].join(
      "\n",
    ),
  );
  return tables.length > 0 ? ["## Where the sources seem to disagree", ...tables] : [];
}

/** Whether a subject's page has the claim in one of those tables. */
export const isDisputedIn = (page: string, claim: Cited): boolean => page.includes(`| ${statement(claim)} |`);

/** One sentence for the index. It is a claim and not prose, as it stands there without its quotation. */
export const summaryOf = ([first]: Cited[]): string | undefined =>
  first && asText(shorten(first.claim, LONGEST_SUMMARY));
