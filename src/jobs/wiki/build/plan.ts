/** The pages that the current claims call for. No model is asked here, and nothing is written. */

import { readText } from "../../../base/files/read.ts";
import { nameOf } from "../../../base/item.ts";
import { groupBy } from "../../../base/maps.ts";
import { compareText, fold } from "../../../base/text/strings.ts";
import { draftFileOf } from "../drafts.ts";
import { ANSWERS, INDEX, isWikiPage, LOG, OVERVIEW, type Page, SUMMARIES, type Vault } from "../pages.ts";
import type { Records } from "../records.ts";
import { basisIn, isUntouched } from "../stamp.ts";
import { citedIn, type SourceClaims } from "../store.ts";
import { fileNameOf, freePath } from "../wording.ts";
import { mergeSubjects, type NamedPage } from "./subjects.ts";
import { overviewPage } from "./templates/overview.ts";
import { subjectPage } from "./templates/subject.ts";
import { summaryPage } from "./templates/summary.ts";
import type { Placed, Planned, Wiki } from "./templates/template.ts";

const isAboutSubject = (page: Page): boolean =>
  page.path.startsWith("wiki/") &&
  ![INDEX, LOG, OVERVIEW].includes(page.path) &&
  ![SUMMARIES, ANSWERS].some((folder) => page.path.startsWith(folder)) &&
  page.values("source_title").length === 0;

/** Those that a person wrote or edited come first, so that their subject gets no second page. */
export function namedPages({ pages }: Vault): NamedPage[] {
  const named = (page: Page, aliases: string[]): NamedPage => ({
    path: page.path,
    name: page.values("title")[0] ?? page.name,
    aliases,
  });
  const byOrigin = groupBy(pages.filter(isAboutSubject), ({ source }) => (isUntouched(source) ? "ours" : "theirs"));
  return [
    ...(byOrigin.get("theirs") ?? []).map((page) => named(page, [page.name, ...page.values("aliases", "alias")])),
    ...(byOrigin.get("ours") ?? []).map((page) => named(page, [])),
  ];
}

/** Subjects come first and the overview last, so that a source's summary is drafted only once its subjects are. */
export function planPages(vault: Vault, stored: Map<string, SourceClaims>, { rejected, urls }: Records): Planned[] {
  const taken = new Set(vault.files.map(({ path }) => fold(path)));
  const summaries = groupBy(
    vault.pages.filter((page) => isWikiPage(page) && page.values("source_title").length > 0),
    (page) => page.values("sources")[0],
  );
  const sources = [...stored.values()]
    .filter(({ parts }) => parts.some(({ key, claims }) => key || claims.length > 0))
    .sort((a, b) => compareText(a.source, b.source))
    .map((claims) => {
      const name = fileNameOf(`Summary of ${nameOf({ title: claims.source })}`);
      const path = summaries.get(claims.source)?.[0]?.path ?? freePath(SUMMARIES + name, ".md", taken);
      return { ...claims, path, claims: citedIn(claims), url: urls[claims.source] };
    });
  const subjects = mergeSubjects(
    sources.flatMap(({ claims }) => claims),
    namedPages(vault),
  )
    .sort((a, b) => compareText(a.name, b.name))
    .map(
      (subject): Placed => ({
        ...subject,
        path: subject.path ?? freePath(`wiki/${fileNameOf(subject.name)}`, ".md", taken),
      }),
    );
  const textOf = (file: string): string | undefined => readText(`${vault.root}/${file}`);
  const wiki: Wiki = {
    sources,
    subjects,
    reasonsFor: (page) => rejected[page]?.reasons ?? [],
    latestText: (page) => textOf(draftFileOf(page)) ?? textOf(page) ?? "",
  };
  const hasOverview =
    sources.length > 0 || vault.pages.some(({ path, source }) => path === OVERVIEW && basisIn(source));
  return [
    ...subjects.map((subject) => subjectPage(subject, wiki)),
    ...sources.map((source) => summaryPage(source, wiki)),
    ...(hasOverview ? [overviewPage(wiki)] : []),
  ];
}
