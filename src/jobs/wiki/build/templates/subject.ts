import { lazy } from "../../../../base/memo.ts";
import { spanOf } from "../../../../base/text/quotation.ts";
import { fold, plural } from "../../../../base/text/strings.ts";
import type { Cited } from "../../claims.ts";
import { basisOf, stampedPage } from "../../stamp.ts";
import { asText, nameKey } from "../../wording.ts";
import { differencesAmong } from "../differences.ts";
import type { Prose } from "../prose.ts";
import { TUNING } from "../tuning.ts";
import {
  citation,
  claimItems,
  differencesSection,
  listUnder,
  paragraphsOf,
  quoteItems,
  summaryOf,
} from "./sections.ts";
import {
  byClaims,
  citedInProse,
  type LinkTo,
  type Placed,
  type Planned,
  sample,
  sourceItem,
  sourcesOf,
  type Wiki,
  wholeSources,
} from "./template.ts";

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

/** On the page itself, so that a reader can see when two things were taken for one. */
function otherNames({ path, aliases, claims }: Placed): string[] {
  const named = aliases.map((alias) => {
    const using = claims.filter((claim) =>
      [claim.subject ?? "", ...(claim.aliases ?? [])].some((name) => nameKey(name) === nameKey(alias)),
    );
    return `${asText(alias)} ${citation(wholeSources(using), path)}`;
  });
  return named.length > 0 ? [`Also called ${named.join(", ")}`] : [];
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
    const unwanted = rest.filter((claim) => prose.unwanted.includes(claim));
    const listed = rest.filter((claim) => !unwanted.includes(claim));
    const sources = sourcesOf(claims);
    const summaries = wiki.sources.filter(({ source }) => sources.includes(source));
    const summary =
      summaryOf(without([...differences.flat(), ...unwanted])) ??
      (differences.length > 0 ? "Its sources seem to disagree." : undefined);
    const body = [
      `# ${asText(name)}`,
      ...otherNames(subject),
      ...paragraphsOf(prose, path),
      ...listUnder(inProse.length > 0 ? "More" : undefined, claimItems(listed, path)),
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
