import picomatch from "picomatch";
import { partition } from "../../base/maps.ts";
import { fold } from "../../base/text/strings.ts";

export type Matcher = (path: string) => boolean;

const tidyPattern = (pattern: string): string =>
  fold(pattern)
    .replace(/^\.?\//, "")
    .replace(/\/$/, "");

/** Matches paths below a root, in any letter case. A pattern is a glob, and also the plain name of a file or folder. */
export function matcherOf(patterns: string[]): Matcher {
  const [byExtension, others] = partition(patterns.map(tidyPattern), (pattern) => /^\*\*\/\*\.\w+$/.test(pattern));
  const endings = new RegExp(`\\.(?:${byExtension.map((pattern) => pattern.slice("**/*.".length)).join("|")})$`, "i");
  const tests = others.map((pattern): Matcher => {
    // Parentheses are common in folder names, and have a meaning in a glob only after one of @!?*+.
    const glob = pattern.replace(/(?<![@!?*+\\])\(([^()]*)\)/g, "\\($1\\)");
    const isGlob = picomatch(glob || "**", { dot: true, nonegate: true });
    return (path) => path === pattern || path === `${pattern}.md` || path.startsWith(`${pattern}/`) || isGlob(path);
  });
  const matchesOthers = (folded: string): boolean => tests.some((test) => test(folded));
  return (path) => (byExtension.length > 0 && endings.test(path)) || (tests.length > 0 && matchesOthers(fold(path)));
}

/** Whether a folder can hold anything that the patterns match, judged by their leading plain parts. */
export function mayReach(patterns: string[]): Matcher {
  const bases = patterns.map((pattern) => `${tidyPattern(pattern)}/`.replace(/[^/]*[*?[{(!].*$/, ""));
  return (folder) => bases.some((base) => base.startsWith(`${fold(folder)}/`) || `${fold(folder)}/`.startsWith(base));
}
