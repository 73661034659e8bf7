import path from "node:path";
import { remember } from "../../base/memo.ts";
import { scanBlocks } from "../../base/text/blocks.ts";
import { compareText, fold } from "../../base/text/strings.ts";

export interface Linkable {
  path: string;
  /** Names besides the file's own that a link may use: a Logseq page's name, title and aliases. */
  linkNames?: string[];
}

export type Resolve<Target> = (link: string, from: string) => Target | undefined;

const withoutMd = (file: string): string => fold(file).replace(/\.md$/, "");

/** Resolves links as Obsidian does: ignoring case, by unique name, exact path, the source's folder, shortest path. */
export function linkResolver<Target extends Linkable>(targets: Target[]): Resolve<Target> {
  const byName = new Map<string, Target[]>();
  const byLinkName = new Map<string, Target>();
  for (const target of targets) {
    remember(byName, withoutMd(target.path.slice(target.path.lastIndexOf("/") + 1)), (): Target[] => []).push(target);
    for (const name of target.linkNames ?? []) remember(byLinkName, fold(name), () => target);
  }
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

const headingKey = (text: string): string =>
  fold(text)
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();

/** The part of a note that a heading or a `^block` names. */
export function passageOf(text: string, fragment: string): string | undefined {
  if (fragment === "") return text;
  const last = headingKey(fragment.slice(fragment.lastIndexOf("#") + 1));
  const mayHold = fragment.startsWith("^")
    ? text.includes(fragment)
    : text.match(/# .*/g)?.some((line) => headingKey(line) === last);
  if (!mayHold) return undefined;
  const { lines } = scanBlocks(text);
  const join = (from: number, to: number): string =>
    lines
      .slice(from, to)
      .map((line) => line.text)
      .join("\n")
      .trim();
  if (fragment.startsWith("^")) {
    const at = lines.findIndex((line) => line.kind !== "code" && ` ${line.text.trimEnd()}`.endsWith(` ${fragment}`));
    if (at < 0) return undefined;
    // An id on a line of its own names the whole list, table or quote above it.
    const alone = lines[at]?.text.trim() === fragment;
    let start = alone && lines[at - 1]?.kind === "blank" ? at - 2 : at;
    while (start > 0 && lines[start - 1]?.kind !== "blank" && (alone || !lines[start]?.first)) start--;
    return join(Math.max(0, start), at + 1)
      .slice(0, -fragment.length)
      .trimEnd();
  }
  const levels = lines.map((line) =>
    line.kind === "heading" ? (/^#+/.exec(line.text.slice(line.start))?.[0].length ?? 0) : 0,
  );
  let start = -1;
  for (const part of fragment.split("#").map(headingKey)) {
    const after = start;
    start = lines.findIndex(
      (line, index) => index > after && levels[index] !== 0 && headingKey(line.text.slice(line.start)) === part,
    );
    if (start < 0) return undefined;
  }
  const end = levels.findIndex((level, index) => index > start && level > 0 && level <= (levels[start] ?? 0));
  return join(start, end < 0 ? lines.length : end);
}
