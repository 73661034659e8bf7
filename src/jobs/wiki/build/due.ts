/** Compares the planned pages with those that are published or drafted. */

import { maskCode } from "../../../base/text/prose.ts";
import { splitFrontmatter } from "../../../sources/notes/frontmatter.ts";
import { linkResolver } from "../../../sources/notes/links.ts";
import { answerBasis } from "../ask/save.ts";
import { type Draft, listDrafts } from "../drafts.ts";
import { ANSWERS, propertiesOf, type Vault } from "../pages.ts";
import type { Records } from "../records.ts";
import { basisIn, isUntouched, REMOVAL } from "../stamp.ts";
import { linkToPage } from "../wording.ts";
import type { LinkTo, Planned } from "./templates/template.ts";

export interface Due {
  /** The pages that need a new draft. */
  pages: Planned[];
  /** Pages of ours that no claim calls for any more. */
  removals: string[];
  /** Drafts of ours that nothing calls for any more. */
  obsolete: Draft[];
  /** Drafts that are out of date, and stay because someone edited them. */
  edited: Draft[];
  linksFrom(page: string): LinkTo;
}

export function whatIsDue(vault: Vault, planned: Planned[], { rejected }: Records): Due {
  const published = new Map(
    vault.pages.filter((page) => page.path.startsWith("wiki/")).map((page) => [page.path, page.source]),
  );
  const drafts = new Map(listDrafts(vault.root).map((draft) => [draft.page, draft]));
  const plannedPaths = new Set(planned.map((page) => page.path));
  const isRejected = (page: string, basis: string): boolean => rejected[page]?.basis === basis;

  function isOver(page: string, text: string): boolean {
    if (basisIn(text) === undefined || plannedPaths.has(page)) return false;
    return !page.startsWith(ANSWERS) || basisIn(text) !== answerBasis(vault.root, propertiesOf(text)("sources"));
  }
  const hasNewAnswer = (page: string): boolean =>
    page.startsWith(ANSWERS) && drafts.has(page) && !isOver(page, drafts.get(page)?.text ?? "");
  const going = new Set(
    [...published]
      .filter(([page, text]) => isOver(page, text) && !isRejected(page, REMOVAL) && !hasNewAnswer(page))
      .map(([page]) => page),
  );

  const coming = planned.filter((page) => !isRejected(page.path, page.basis)).map((page) => page.path);
  const future = new Set([...vault.files.map((file) => file.path).filter((file) => !going.has(file)), ...coming]);
  const resolve = linkResolver([...future].map((file) => ({ path: file })));
  const isCurrent = ({ path: page, basis }: Planned, text: string | undefined): boolean =>
    text !== undefined &&
    basisIn(text) === basis &&
    (!isUntouched(text) || linksIn(text).every((link) => resolve(link, page)));

  const wanted = planned.filter(
    (page) => !isRejected(page.path, page.basis) && !isCurrent(page, published.get(page.path)),
  );
  const pages = wanted.filter((page) => !isCurrent(page, drafts.get(page.path)?.text));
  const removals = [...going].filter((page) => drafts.get(page)?.action !== "delete");
  const needed = new Set([...wanted.map((page) => page.path), ...going]);
  const replaced = new Set([...pages.map((page) => page.path), ...removals]);
  const isObsolete = ({ page, text }: Draft): boolean =>
    !needed.has(page) && (plannedPaths.has(page) ? basisIn(text) !== undefined : isOver(page, text));
  const outdated = [...drafts.values()].filter((draft) => replaced.has(draft.page) || isObsolete(draft));
  const edited = outdated.filter(({ text }) => !isUntouched(text));
  const isFree = (page: string): boolean => !edited.some((draft) => draft.page === page);
  return {
    pages: pages.filter((page) => isFree(page.path)),
    removals: removals.filter(isFree),
    obsolete: outdated.filter(({ page }) => !replaced.has(page) && isFree(page)),
    edited,
    linksFrom: (from) => (page) => (future.has(page) ? linkToPage(page, from, resolve) : undefined),
  };
}

/** The pages that one of ours links to. Links in a source's words are escaped there, or stand in code. */
const linksIn = (text: string): string[] =>
  [...maskCode(splitFrontmatter(text).body).matchAll(/(?<!\\)\[\[(?!raw\/)([^[\]|#\n]+)\]\]/g)].map(
    ([, target = ""]) => target,
  );
