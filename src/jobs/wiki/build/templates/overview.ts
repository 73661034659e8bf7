import { lazy } from "../../../../base/memo.ts";
import { OVERVIEW_SUMMARY } from "../../init.ts";
import { OVERVIEW } from "../../pages.ts";
import { basisOf, stampedPage } from "../../stamp.ts";
import { asText } from "../../wording.ts";
import type { Prose } from "../prose.ts";
import { TUNING } from "../tuning.ts";
import { citation, isDisputedIn, listUnder, paragraphsOf } from "./sections.ts";
import { byClaims, type LinkTo, type Planned, sourceItem, type Wiki, wholeSources } from "./template.ts";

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
