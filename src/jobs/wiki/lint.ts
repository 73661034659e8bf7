import { groupBy } from "../../base/maps.ts";
import { compareText, plural } from "../../base/text/strings.ts";
import { createRedact } from "../../clean/redact.ts";
import { linksOf } from "./links.ts";
import type { Page, Vault } from "./pages.ts";
import { type Problem, RULES } from "./rules.ts";

export type LintProblem = Problem & { rule: string };

export const keptPages = ({ pages, isWiki }: Vault): Page[] =>
  pages.filter(({ note, skipped, path }) => note && !skipped && !(isWiki && path.startsWith("raw/")));

export function lint(vault: Vault): LintProblem[] {
  const subject = { ...vault, kept: keptPages(vault), links: linksOf(vault) };
  const redact = createRedact();
  return Object.entries(RULES)
    .flatMap(([rule, find]) => find(subject).map((problem) => ({ rule, ...problem, message: redact(problem.message) })))
    .sort((a, b) => compareText(a.path, b.path) || a.line - b.line);
}

/** By rule, errors first. A fault that stands in several places is said once, the most frequent first. */
export function groupedLines(problems: LintProblem[]): string[] {
  const mostFirst = (groups: Iterable<LintProblem[]>): LintProblem[][] =>
    [...groups].sort((a, b) => b.length - a.length);
  const byRule = groupBy(problems, ({ severity, rule }) => `${severity} ${rule}`);
  return [...byRule]
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([kind, own]) => [
      `${own[0]?.rule}: ${plural(own.length, own[0]?.severity ?? "")}`,
      ...mostFirst(groupBy(own, ({ message }) => message).values()).flatMap((same) => {
        const [first, ...others] = new Set(same.map(({ path, line }) => `${path}:${line}`));
        return [`${first}: ${kind}: ${same[0]?.message}`, ...others.map((place) => `  also ${place}`)];
      }),
      "",
    ]);
}
