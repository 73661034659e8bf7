/** The three kinds of page: a subject's, a source's summary, and the overview. */

import { lazy } from "../../../base/memo.ts";
import { spanOf } from "../../../base/text/quotation.ts";
import { compareText, fold, plural } from "../../../base/text/strings.ts";
import type { Cited } from "../claims.ts";
import { OVERVIEW_SUMMARY } from "../init.ts";
import { OVERVIEW } from "../pages.ts";
import { basisOf, stampedPage } from "../stamp.ts";
import { asText } from "../wording.ts";
import { differencesAmong } from "./differences.ts";
import type { Brief, Prose } from "./prose.ts";
import {
  citation,
  claimItems,
  differencesSection,
  isDisputedIn,
  listUnder,
  paragraphsOf,
  quoteItems,
  summaryOf,
} from "./sections.ts";
import type { SourceClaims } from "./store.ts";
import type { Subject } from "./subjects.ts";
import { TUNING } from "./tuning.ts";

export type Placed = Subject & { path: string };

interface Source extends SourceClaims {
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

const sourcesOf = (claims: Cited[]): string[] => [...new Set(claims.map(({ source }) => source))].sort(compareText);
const wholeSources = (claims: Cited[]) => sourcesOf(claims).map((source) => ({ source }));
const citedInProse = ({ paragraphs }: Prose): Cited[] => [...new Set(paragraphs.flatMap(({ claims }) => claims))];
const byClaims = (subjects: Placed[]): Placed[] => subjects.toSorted((a, b) => b.claims.length - a.claims.length);

/** As many as prose is written from, spread evenly over all. */
function sample(claims: Cited[]): Cited[] {
  const count = Math.min(claims.length, TUNING.claimsForProse);
  return Array.from({ length: count }, (_, index) => claims[Math.floor((index * claims.length) / count)] as Cited);
}

/** The other subjects that a subject's claims name, each with the sources that do. */
function relatedItems(subject: Placed, { subjects }: Wiki, linkTo: LinkTo): string[] {
  const text = fold(subject.claims.map(({ claim }) => claim).join("\n"));
  const items = byClaims(subjects).flatMap((other) => {
    const names =
      other === subject ? [] : [other.name, ...other.aliases].map(fold).filter((name) => text.includes(name));
    const naming = subject.claims.filter(({ claim }) => names.some((name) => spanOf(name, fold(claim))));
    const link = naming.length > 0 && linkTo(other.path);
    return link ? [`${link} ${citation(wholeSources(naming), subject.path)}`] : [];
  });
  return items.slice(0, TUNING.mostRelated);
}

export function subjectPage(subject: Placed, wiki: Wiki): Planned {
  const { path, name, aliases, claims } = subject;
  const reasons = wiki.reasonsFor(path);
  const basis = basisOf(
    name,
    aliases,
    reasons,
    claims.map(({ source, page, claim, quote }) => [source, page, claim, quote]),
  );
  const found = lazy(() => differencesAmong(claims, [name, ...aliases]));
  const without = (left: Cited[]): Cited[] => claims.filter((claim) => !left.includes(claim));

  function write(prose: Prose, linkTo: LinkTo): string {
    const differences = [...found(), ...prose.differences];
    const inProse = citedInProse(prose);
    const rest = without([...differences.flat(), ...inProse]);
    // After a rejection, what the model was shown and left out is what the reader did not want.
    const unwanted =
      reasons.length > 0 && inProse.length > 0
        ? sample(without(found().flat())).filter((claim) => rest.includes(claim))
        : [];
    const sources = sourcesOf(claims);
    const summaries = wiki.sources.filter(({ source }) => sources.includes(source));
    const summary = summaryOf(prose, rest) ?? "Its sources disagree.";
    const body = [
      `# ${asText(name)}`,
      ...paragraphsOf(prose, path),
      ...listUnder(
        inProse.length > 0 ? "More" : undefined,
        claimItems(
          rest.filter((claim) => !unwanted.includes(claim)),
          path,
        ),
      ),
      ...(unwanted.length > 0
        ? [`${plural(unwanted.length, "claim")} left out after a rejection. ${citation(wholeSources(unwanted), path)}`]
        : []),
      ...differencesSection(differences, path),
      ...listUnder("In the sources' words", quoteItems(inProse, path)),
      ...listUnder("Related", relatedItems(subject, wiki, linkTo)),
      ...listUnder(
        "Sources",
        summaries.map((source) => sourceItem(source, path, linkTo)),
      ),
    ];
    return stampedPage({ title: name, aliases, summary, category: "Subjects", sources }, body, basis);
  }
  return {
    path,
    basis,
    write,
    brief: () => ({ about: `A page about: ${name}`, claims: sample(without(found().flat())), reasons }),
  };
}

const sourceItem = (source: Source, page: string, linkTo: LinkTo): string =>
  `${linkTo(source.path) ?? asText(source.title)} ${citation([source], page)}`;

export function summaryPage({ path, source, title, hash, url, parts, claims }: Source, wiki: Wiki): Planned {
  const reasons = wiki.reasonsFor(path);
  const subjects = wiki.subjects.filter((subject) => subject.claims.some((claim) => claim.source === source));
  const unread = parts.filter(({ key }) => !key).length;
  const basis = basisOf(
    source,
    title,
    hash,
    url,
    unread,
    reasons,
    claims,
    subjects.map((subject) => subject.path),
  );
  const whole = citation([{ source }], path);

  function write(prose: Prose, linkTo: LinkTo): string {
    const inProse = citedInProse(prose);
    const linked = subjects.filter((subject) => linkTo(subject.path));
    const elsewhere = new Set(linked.flatMap((subject) => subject.claims));
    const opening = inProse.length > 0 ? inProse : sample(claims);
    const onlyHere = claims.filter((claim) => !elsewhere.has(claim) && !opening.includes(claim));
    const body = [
      `# Summary of ${asText(title)}`,
      ...(inProse.length > 0 ? paragraphsOf(prose, path) : listUnder(undefined, claimItems(opening, path))),
      ...(claims.length === 0 ? [`No claim was found whose quotation could be checked. ${whole}`] : []),
      ...(unread > 0
        ? [`Incomplete: the model gave no usable answer for ${unread} of its ${plural(parts.length, "part")}. ${whole}`]
        : []),
      ...listUnder("More", claimItems(onlyHere, path)),
      ...(linked.length > 0
        ? ["## Subjects", `${linked.map((subject) => linkTo(subject.path)).join(", ")} ${whole}`]
        : []),
    ];
    const properties = {
      summary: summaryOf(prose, claims),
      category: "Sources",
      sources: [source],
      source_title: title,
      source_hash: hash,
      url,
    };
    return stampedPage(properties, body, basis);
  }
  return {
    path,
    basis,
    write,
    brief: () => ({ about: `A summary of the source: ${title}`, claims: sample(claims), reasons }),
  };
}

export function overviewPage({ sources, subjects, reasonsFor, latestText }: Wiki): Planned {
  const reasons = reasonsFor(OVERVIEW);
  const main = byClaims(subjects).slice(0, TUNING.mostInOverview);
  // A claim that another source contradicts may not stand here alone.
  const claims = lazy(() =>
    main.slice(0, TUNING.claimsForProse).flatMap((subject) => {
      const text = latestText(subject.path);
      return subject.claims.find((claim) => !isDisputedIn(text, claim)) ?? [];
    }),
  );
  const basis = basisOf(
    reasons,
    sources.map(({ path, title }) => [path, title]),
    main.map((subject) => [subject.path, subject.claims]),
  );

  function write(prose: Prose, linkTo: LinkTo): string {
    const items = main.flatMap((subject) => {
      const first = prose.paragraphs.length === 0 && claims().find((claim) => subject.claims.includes(claim));
      const link = linkTo(subject.path);
      if (!link) return [];
      return first
        ? `${link}: ${asText(first.claim)} ${citation([first], OVERVIEW)}`
        : `${link} ${citation(wholeSources(subject.claims).slice(0, 3), OVERVIEW)}`;
    });
    const body = [
      "# Overview",
      ...paragraphsOf(prose, OVERVIEW),
      ...listUnder("Main subjects", items),
      ...listUnder(
        "Sources",
        sources.map((source) => sourceItem(source, OVERVIEW, linkTo)),
      ),
    ];
    return stampedPage({ summary: OVERVIEW_SUMMARY, sources: sources.map(({ source }) => source) }, body, basis);
  }
  return {
    path: OVERVIEW,
    basis,
    write,
    brief: () => ({ about: "An overview of the whole wiki", claims: claims(), reasons }),
  };
}
