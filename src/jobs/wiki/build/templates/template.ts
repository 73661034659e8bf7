import { compareText } from "../../../../base/text/strings.ts";
import type { Cited } from "../../claims.ts";
import type { SourceClaims } from "../../store.ts";
import { asText } from "../../wording.ts";
import type { Brief, Prose } from "../prose.ts";
import type { Subject } from "../subjects.ts";
import { TUNING } from "../tuning.ts";
import { citation } from "./sections.ts";

export type Placed = Subject & { path: string };

export interface Source extends SourceClaims {
  /** Of its summary. */
  path: string;
  claims: Cited[];
  url?: string;
}

export interface Wiki {
  sources: Source[];
  subjects: Placed[];
  reasonsFor(page: string): string[];
  /** Of its draft, or else of the page. */
  latestText(page: string): string;
}

/** A link to a page, or undefined when there will be no such page. */
export type LinkTo = (page: string) => string | undefined;

export interface Planned {
  path: string;
  basis: string;
  brief(): Brief;
  write(prose: Prose, linkTo: LinkTo): string;
}

export const sourcesOf = (claims: Cited[]): string[] =>
  [...new Set(claims.map(({ source }) => source))].sort(compareText);
export const wholeSources = (claims: Cited[]): Pick<Cited, "source">[] =>
  sourcesOf(claims).map((source) => ({ source }));
export const citedInProse = ({ paragraphs }: Prose): Cited[] => [
  ...new Set(paragraphs.flatMap(({ claims }) => claims)),
];
export const byClaims = (subjects: Placed[]): Placed[] =>
  subjects.toSorted((a, b) => b.claims.length - a.claims.length);

/** As many as prose is written from, spread evenly over all. */
export function sample(claims: Cited[]): Cited[] {
  const count = Math.min(claims.length, TUNING.claimsForProse);
  return Array.from({ length: count }, (_, index) => claims[Math.floor((index * claims.length) / count)] as Cited);
}

export const sourceItem = (source: Source, page: string, linkTo: LinkTo): string =>
  `${linkTo(source.path) ?? asText(source.title)} ${citation([source], page)}`;
