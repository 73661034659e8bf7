/** The flag that keeps a note out. It is looked for in the text, not in parsed YAML, so that a slip elsewhere cannot expose the note. */
import { maskCode } from "../../base/text/prose.ts";

/** A key and its value, however they are quoted, spaced, tagged or wrapped. */
const pair = (key: string, values: string, colon: string): string =>
  String.raw`["']?${key}["']?[ \t]{0,40}${colon}\s{0,40}(?:!!\w+ |[-[] ?|[>|]-?\s{1,40})?["'“‘]?(?:${values})["'”’]?[ \t]{0,40}(?:$|[#,;})\]]|\/\/)`;

const flagAfter = (start: string, colon = "(?:::?|=|：)"): RegExp =>
  new RegExp(
    `${start}(?:${pair("private", "true|yes|y|on|1", colon)}|${pair("boot", "false|no|n|off|0", colon)})`,
    "im",
  );

const ANYWHERE = flagAfter(String.raw`(?:^[ \t]{0,40}(?:- )?|[{,][ \t]{0,40})`);
const AT_LINE_START = flagAfter("^(?:-{2,})? ?");
const AS_FIELD = flagAfter(String.raw`(?:^[ \t>]{0,80}(?:[-*] )?|[[(])`, "::");
/** `#+private: true`, or `:private: true` in a drawer. */
const IN_ORG = flagAfter(String.raw`^[ \t]{0,80}(?:#\+|:)`, ":");

/** The value of another key, as in `repo:` with an indented `private: true` below it. */
const NESTED =
  /^(?!meta|propert|frontmatter|private|boot|tags|alias)[\w-]{1,80}:[ \t]*(?:[|>][-+]?)?(?:\n +[^\s-].*){1,200}/gim;
const FENCE_LINE = /^(?:-{2,}|[—–]|\+\+\+)/m;

/** In a file that is not UTF-8, a no-break space, a curly quote or a wide colon has become a replacement character. */
const plain = (text: string): string =>
  text.replace(/(?<=private|boot)\uFFFD+(?!:)/gi, ":").replace(/[\u00A0\uFFFD]/g, " ");

/** For a block that is frontmatter. */
export const flagsPrivate = (block: string): boolean => ANYWHERE.test(plain(block).replace(NESTED, ""));

/**
 * For the rest of a note: a `private:: true` field, or the flag in frontmatter that went wrong, with a fence
 * missing or something above it. A mention in prose or in code does not count.
 */
export function flagInBody(body: string): "field" | "stray" | undefined {
  if (
    !/private|boot/i.test(body) ||
    !(ANYWHERE.test(plain(body)) || AT_LINE_START.test(body) || AS_FIELD.test(body) || IN_ORG.test(body))
  )
    return undefined;
  const prose = maskCode(plain(body));
  const paragraphs = prose
    .trimStart()
    .split("\n", 60)
    .join("\n")
    .split(/\n\s*\n/);
  const opensWithFence = /^(?:-{2,}|[—–]|\+\+\+)\s*\n["']?[\w-]+["']? ?[:=]/.test(paragraphs[0] ?? "");
  const suspects = paragraphs.filter(
    (text, index) => opensWithFence || FENCE_LINE.test(text) || (index === 0 && /^["']?[\w-]+["']? ?:/.test(text)),
  );
  if (AS_FIELD.test(prose) || IN_ORG.test(prose)) return "field";
  return suspects.some((text) => AT_LINE_START.test(text)) ? "stray" : undefined;
}
