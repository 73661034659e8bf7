import { loadPackage } from "../../base/load-package.ts";
import { fold } from "../../base/text/strings.ts";

export type Matcher = (path: string) => boolean;

const tidyPattern = (pattern: string): string =>
  fold(pattern)
    .replace(/^\.?\//, "")
    .replace(/\/$/, "");

/** Matches paths below a root, in any letter case. A pattern is a glob, and also the plain name of a file or folder. */
export function matcherOf(patterns: string[]): Matcher {
  const tests = patterns.map(tidyPattern).map((pattern): Matcher => {
    const extension = /^\*\*\/\*(\.\w+)$/.exec(pattern)?.[1];
    if (extension) return (path) => path.endsWith(extension);
    // Parentheses are common in folder names, and have a meaning in a glob only after one of @!?*+.
    const glob = pattern.replace(/(?<![@!?*+\\])\(([^()]*)\)/g, "\\($1\\)");
    const isGlob = loadPackage<typeof import("picomatch")>("picomatch")(glob || "**", { dot: true, nonegate: true });
    return (path) => path === pattern || path === `${pattern}.md` || path.startsWith(`${pattern}/`) || isGlob(path);
  });
  if (tests.length === 0) return () => false;
  return (path) => {
    const folded = fold(path);
    return tests.some((test) => test(folded));
  };
}

/** Whether a folder can hold anything that the patterns match, judged by their leading plain parts. */
export function mayReach(patterns: string[]): Matcher {
  const bases = patterns.map((pattern) => `${tidyPattern(pattern)}/`.replace(/[^/]*[*?[{(!].*$/, ""));
  return (folder) => bases.some((base) => base.startsWith(`${fold(folder)}/`) || `${fold(folder)}/`.startsWith(base));
}
