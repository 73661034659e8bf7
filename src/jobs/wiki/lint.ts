import { compareText } from "../../base/text/strings.ts";
import { createRedact } from "../../clean/redact.ts";
import { linksOf } from "./graph.ts";
import type { Vault } from "./pages.ts";
import { type Problem, RULES } from "./rules.ts";

export type Finding = Problem & { rule: string };

export function lint(vault: Vault): Finding[] {
  const kept = vault.pages.filter(
    ({ note, skipped, path }) => note && !skipped && !(vault.isWiki && path.startsWith("raw/")),
  );
  const subject = { ...vault, kept, links: linksOf(vault) };
  const redact = createRedact();
  return Object.entries(RULES)
    .flatMap(([rule, find]) => find(subject).map((problem) => ({ rule, ...problem, message: redact(problem.message) })))
    .sort((a, b) => compareText(a.path, b.path) || a.line - b.line);
}
