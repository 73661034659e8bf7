import type { Trust } from "../base/item.ts";
import { scanBlocks } from "../base/text/blocks.ts";
import type { Line, Lines } from "../base/text/lines.ts";
import type { Edit } from "../base/text/prose.ts";
import { applyEdits, editsFor, isCode, maskSpans } from "../base/text/prose.ts";
import { oneLine } from "../base/text/strings.ts";

/** An `@` that is not inside an email address. Runtimes read `@path` as "insert this file". */
const IMPORT = /@(?=\S)(?:(?<![\p{L}\p{N}][_.+-]?@)|(?![\p{L}\p{N}]))/gu;

/** A web address, with any password in it redacted already. */
const ADDRESS = /(?:\b[a-z][a-z\d+.-]{1,20}:\/\/|\bwww\.)(?:\[REDACTED:[\w-]+\]|[^\s<>"'`()[\]\0]){1,2000}/gi;
/** Here no runtime sees an import: in the middle of an address, before a name and not a path. */
const SAFE_IN_ADDRESS = /(?<=[/=:,+?&#\]-])@(?=[\p{L}\p{N}]|-\d)/uy;

/** An edit for each `@` that could start an import. A web address must still work, so it keeps its `@` or gets `%40`. */
function importEdits(text: string): Edit[] {
  if (!text.includes("@")) return [];
  const addresses = editsFor(text, ADDRESS, () => "");
  let next = 0;
  return editsFor(text, IMPORT, ({ index }) => {
    while ((addresses[next]?.end ?? text.length) <= index) next++;
    if ((addresses[next]?.start ?? text.length) > index) return "＠";
    SAFE_IN_ADDRESS.lastIndex = index;
    return SAFE_IN_ADDRESS.test(text) ? undefined : "%40";
  });
}

/** Comment openers and the tags that make headings or take raw text to their end tag. */
const RISKY_HTML = /<(?=!--|\/?(?:h[1-3]|script|style|textarea|pre|xmp|plaintext)(?![\w-]))/gi;
const HTML_BLOCK = /^<(?:[!?]|\/?[A-Za-z][A-Za-z0-9-]*(?:[\s/>]|$))/;

/** Markers by which runtimes and chat templates tell their own words from the user's. */
const CONTROL_TAG =
  /<(?=\|[\w-]{1,40}\|>|<<[A-Z_]{3}|\/?(?:system[-_](?:reminder|prompt)|(?:environment|internal)_context|user_instructions|INSTRUCTIONS>))/g;
const CONTROL_NAME = /OPENCLAW_(?:CACHE_BOUNDARY|INTERNAL_CONTEXT)|EXTERNAL_UNTRUSTED_CONTENT/gi;

function respellMarkers(text: string, trust: Trust): string {
  const plain = text.replace(CONTROL_TAG, "‹").replace(CONTROL_NAME, (name) => name.replaceAll("_", "-"));
  // A stray backtick can turn anyone's code into prose for a runtime, so external code gets no exception.
  return trust === "own" ? plain : applyEdits(plain, importEdits(plain)).replace(RISKY_HTML, "‹");
}

function respellProse(line: string): string {
  if (!line.includes("@") && !line.includes("<")) return line;
  const masked = maskSpans(line);
  return applyEdits(line, [...importEdits(masked), ...editsFor(masked, RISKY_HTML, () => "‹")]);
}

/** A name or a remark, for use after the start of a line that the compiler writes. */
export const neutraliseLabel = (text: string): string => respellMarkers(oneLine(text), "external");

/**
 * A message, for use after its author's name. Later lines are indented too far to start any block,
 * and marked so that none can pass for another message.
 */
export function neutraliseMessage(text: string, trust: Trust): string {
  const lines = respellMarkers(text, trust)
    .split("\n")
    .map((line) => respellProse(line.trimEnd()));
  return lines.filter(Boolean).join("\n    | ").trimStart();
}

/** Markdown that has no heading above level 4, opens no HTML block and leaves no fence open. */
export function neutraliseDocument(text: string, trust: Trust): string {
  const { lines, closer } = scanBlocks(respellMarkers(text, trust).trimEnd());
  const safe = lines.edited((line, index) => neutraliseLine(line, index, lines));
  return closer === undefined ? safe : `${safe}\n${closer}`;
}

function neutraliseLine(line: Line, index: number, lines: Lines): string {
  if (line.kind === "blank" || isCode(line)) return line.text;
  const isUnderlined = line.first && lines.get(index + 1)?.kind === "underline";
  const [prefix, content] = [line.text.slice(0, line.start), respellProse(line.text.slice(line.start))];
  if (line.kind === "heading") return prefix + content.replace(/^#+/, (marks) => `###${marks}`.slice(0, 6));
  // An underlined line becomes a heading like any other; an underlined paragraph gets a rule.
  if (isUnderlined) return `${prefix}#### ${content}`;
  if (line.kind === "underline") return lines.get(index - 1)?.first ? prefix.trimEnd() : `${prefix}***`;
  return HTML_BLOCK.test(content) ? `${prefix}\\${content}` : prefix + content;
}
