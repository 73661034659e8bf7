import path from "node:path";
import { groupBy } from "../../base/maps.ts";
import { remember } from "../../base/memo.ts";
import { compareText, fold, lastPart } from "../../base/text/strings.ts";

export interface Linkable {
  path: string;
  /** Names besides the file's own that a link may use: a Logseq page's name, title and aliases. */
  linkNames?: string[];
}

export type Resolve<Target> = (link: string, from: string) => Target | undefined;

export function withoutMd(file: string): string {
  const folded = fold(file);
  return folded.endsWith(".md") ? folded.slice(0, -".md".length) : folded;
}

/** Resolves links as Obsidian does: ignoring case, by unique name, exact path, the source's folder, shortest path. */
export function linkResolver<Target extends Linkable>(targets: Target[]): Resolve<Target> {
  const byName = groupBy(targets, (target) => withoutMd(lastPart(target.path)));
  const byLinkName = new Map<string, Target>();
  for (const target of targets.filter(({ linkNames }) => linkNames))
    for (const name of target.linkNames ?? []) remember(byLinkName, fold(name), () => target);
  return (link, from) => {
    const wanted = withoutMd(link.trim() || from);
    const named = byName.get(path.posix.basename(wanted)) ?? [];
    if (named.length === 1 && !wanted.includes("/")) return named[0];
    const beside = path.posix.join(path.posix.dirname(fold(from)), wanted);
    const at = (place: string): Target | undefined => named.find((target) => withoutMd(target.path) === place);
    if (/^\.\.?\//.test(wanted)) return at(beside);
    const ending = named.filter((target) => `/${withoutMd(target.path)}`.endsWith(`/${wanted}`));
    const shortest = ending.sort((a, b) => a.path.length - b.path.length || compareText(a.path, b.path))[0];
    return at(wanted.replace(/^\//, "")) ?? at(beside) ?? shortest ?? byLinkName.get(wanted);
  };
}

/** `Note#Heading#Subheading` or `Note#^block` as the note and what follows. */
export function splitLink(link: string): { note: string; fragment: string } {
  const at = link.search(/[#^]/);
  return at < 0
    ? { note: link, fragment: "" }
    : { note: link.slice(0, at), fragment: link.slice(at).replace(/^#/, "") };
}
