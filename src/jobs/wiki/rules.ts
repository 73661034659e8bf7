import { groupBy } from "../../base/maps.ts";
import { fold, formatNumber, oneLine } from "../../base/text/strings.ts";
import { noBreakSpaceIn } from "../../base/text/yaml.ts";
import { createTokenCounter } from "../../base/tokens/count.ts";
import { countRedactions } from "../../clean/marker.ts";
import { createRedact } from "../../clean/redact.ts";
import { dailyNoteDater, datedName } from "../../sources/notes/dated.ts";
import { parseYaml, splitProperties } from "../../sources/notes/frontmatter.ts";
import { wikiStatus } from "./ledger.ts";
import { isGenerated, type Link } from "./links.ts";
import { ANSWERS, INDEX, isWikiPage, LOG, type Page, type Vault } from "./pages.ts";

const MOST_TOKENS = 10_000;
/** Shorter texts are alike by chance. */
const SHORTEST_DUPLICATE = 30;
export const ENTRY_POINT =
  /(?:^|\/)(?:readme|index|home|overview|contents|licen[cs]e|changelog|contributing|schema|agents|claude|gemini)\.md$/i;

export const FRONTMATTER_END = /\n(?:---|\.\.\.)[ \t]*(?:\n|$)/;

export interface Problem {
  path: string;
  line: number;
  severity: "error" | "warning";
  message: string;
}

export interface Subject extends Vault {
  /** The pages that someone keeps: no private note, template or raw source. */
  kept: Page[];
  links: Link[];
}

const error = (path: string, line: number, message: string): Problem => ({ path, line, severity: "error", message });
const warning = (path: string, line: number, message: string): Problem => ({
  path,
  line,
  severity: "warning",
  message,
});
const lineAt = (text: string, offset: number): number => text.slice(0, Math.max(0, offset)).split("\n").length;

const refusedFor = (reason: string, { unreadable }: Subject): Problem[] =>
  unreadable
    .filter((file) => file.reason === reason)
    .map(({ path, message }) => error(path, 1, `It cannot be read: ${message}`));

function brokenLinks({ links, kept }: Subject): Problem[] {
  const checked = new Set(kept);
  return links
    .filter(({ from, lacks }) => lacks && checked.has(from) && from.path !== LOG)
    .map(({ from, line, target, lacks, to }) =>
      lacks === "file"
        ? error(from.path, line, `"${target}" leads nowhere. Create it, or mend the link.`)
        : warning(from.path, line, `"${target}": ${to} has no such heading or block.`),
    );
}

/** In a wiki, a page that no other links to; our own index does not count. Elsewhere, as in the apps, a note with no link at all. */
function orphans({ links, kept, isWiki, settings }: Subject): Problem[] {
  const real = links.filter((link) => link.to !== link.from.path && !isGenerated(link));
  const linked = new Set([...real.map(({ to }) => to), ...(isWiki ? [] : real.map(({ from }) => from.path))]);
  const dayOf = dailyNoteDater(
    settings,
    kept.map(({ path }) => path),
  );
  const isDaily = ({ path }: Page): boolean => !isWiki && (dayOf(path) ?? datedName(path)) !== undefined;
  // Logseq also links through plain values of properties.
  const hasProperties = ({ source }: Page): boolean => settings.app === "logseq" && /^\s*tags::/m.test(source);
  return kept
    .filter(
      (page) =>
        (!isWiki || isWikiPage(page)) &&
        !linked.has(page.path) &&
        !ENTRY_POINT.test(page.path) &&
        !page.path.startsWith(ANSWERS) &&
        !isDaily(page) &&
        !hasProperties(page),
    )
    .map(({ path }) => warning(path, 1, "Nothing links to it. Link to it from a related page, or merge it into one."));
}

function stalePages(subject: Subject): Problem[] {
  const { stale, pending, changed, missing } = wikiStatus(subject);
  // Outside a wiki, `sources` is anyone's property, and means ours only for a source that was recorded.
  const isWorthReporting = (source: string): boolean =>
    changed.includes(source) || (subject.isWiki && !pending.includes(source));
  return stale.flatMap(({ path, sources }) => {
    const text = subject.pages.find((page) => page.path === path)?.source ?? "";
    return sources.filter(isWorthReporting).map((source) => {
      const message = missing.includes(source)
        ? `Its source ${source} does not exist.`
        : `Its source ${source} has changed. Run \`wiki build\`, or update the page and \`wiki record\` the source.`;
      return warning(path, lineAt(text, text.indexOf(source)), message);
    });
  });
}

function duplicates({ kept, isWiki, settings }: Subject): Problem[] {
  const repeats = (pages: Page[], keyOf: (page: Page) => string, what: string): Problem[] =>
    [...groupBy(pages, keyOf).values()].flatMap(([first, ...rest]) =>
      rest.map(({ path }) => warning(path, 1, `It has the same ${what} as ${first?.path}. Merge them.`)),
    );
  const long = kept.filter(
    (page) => (page.note?.text.length ?? 0) >= SHORTEST_DUPLICATE && !ENTRY_POINT.test(page.path),
  );
  // Notes made from one template share their text, and differ in their properties.
  const texts = repeats(long, ({ note }) => oneLine(`${isWiki ? "" : (note?.fields ?? "")} ${note?.text}`), "text");
  const named = kept.filter(
    (page) =>
      (isWiki ? isWikiPage(page) : settings.app === "logseq") &&
      !ENTRY_POINT.test(page.path) &&
      texts.every(({ path }) => path !== page.path),
  );
  return [...texts, ...repeats(named, (page) => fold(page.values("title")[0] ?? page.name), "name")];
}

export function frontmatterOf({ path, source }: Pick<Page, "path" | "source">): Problem[] {
  if (!/^---[ \t]*\n/.test(source)) return [];
  const end = source.search(FRONTMATTER_END);
  const startsWithKey = splitProperties(source.split("\n", 2)[1] ?? "")?.length === 1;
  if (end < 0)
    return startsWithKey ? [error(path, 1, "Its frontmatter is never closed. End it with a line of ---.")] : [];
  try {
    if (startsWithKey) parseYaml(source.slice(source.indexOf("\n") + 1, end));
    return [];
  } catch (fault) {
    const { pos = [0], message } = fault as { pos?: number[]; message: string };
    const cause = noBreakSpaceIn(source.slice(0, end)) ?? `${oneLine(message)}. A value may need quotes.`;
    return [error(path, lineAt(source, (pos[0] ?? 0) + 3), `Its frontmatter is not valid YAML: ${cause}`)];
  }
}

function frontmatter(subject: Subject): Problem[] {
  // Logseq reads frontmatter line by line, and not as YAML.
  const invalid = subject.settings.app === "logseq" ? [] : subject.kept.flatMap(frontmatterOf);
  return [...refusedFor("frontmatter", subject), ...invalid];
}

function oversize(subject: Subject): Problem[] {
  const countTokens = createTokenCounter();
  const sized = subject.kept
    .filter(({ path, note }) => path !== LOG && path !== INDEX && (note?.text.length ?? 0) > MOST_TOKENS / 2)
    .map(({ path, note }) => ({ path, tokens: countTokens(note?.text ?? "") }));
  const large = sized.filter(({ tokens }) => tokens > MOST_TOKENS);
  return [
    ...refusedFor("oversize", subject),
    ...large.map(({ path, tokens }) =>
      warning(path, 1, `It has ${formatNumber(tokens)} tokens, over ${formatNumber(MOST_TOKENS)}. Split it.`),
    ),
  ];
}

function secrets({ pages }: Subject): Problem[] {
  const redact = createRedact();
  const holds = (text: string): boolean => countRedactions(redact(text)) > countRedactions(text);
  return pages
    .filter(({ note, source }) => note && holds(source))
    .flatMap(({ path, source }) => {
      const lines = source.split("\n");
      const found = lines.flatMap((text, index) =>
        holds(/-BEGIN .*PRIVATE KEY/.test(text) ? lines.slice(index, index + 6).join("\n") : text) ? [index + 1] : [],
      );
      return (found.length > 0 ? found : [1]).map((line) =>
        error(path, line, "It holds a secret. Remove it, and revoke it."),
      );
    });
}

export const RULES: Record<string, (subject: Subject) => Problem[]> = {
  "broken-link": brokenLinks,
  orphan: orphans,
  stale: stalePages,
  duplicate: duplicates,
  frontmatter,
  oversize,
  secret: secrets,
};
