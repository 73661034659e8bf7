import path from "node:path";
import { type Line, scanBlocks } from "../text/blocks.ts";
import { applyEdits, type Edit, editsFor, MASK, maskCode } from "../text/prose.ts";

/** Fences that an app runs or draws. Their source tells an agent nothing. */
const QUERY_FENCE = /^[`~]+\s*(?:dataview|dataviewjs|datacore\w*|query|tasks|base|compressed-json|excalidraw)\s*$/i;
const ORG_BLOCK = /#\+(BEGIN|END)_(QUERY|SRC|EXAMPLE)\b/gi;
const BOOKKEEPING =
  /^[ \t]{0,80}(?:- )?(?:(?:id|collapsed|created[-_]at|updated[-_]at|last-modified-at|heading|background-color|query-[\w-]+|card-[\w-]+|logseq\.[\w.-]+):: .*|:LOGBOOK:|CLOCK: \[.*|:END:)$/;
const MEDIA =
  /\.(?:png|jpe?g|gif|svg|webp|avif|bmp|heic|tiff?|mp[34]|m4a|wav|ogg|flac|webm|mov|mkv|pdf|canvas|base|excalidraw|docx?|xlsx?|pptx?|zip)$/i;
const WIKI_EMBED = /!\[\[([^[\]\n\0]{1,400})\]\]/g;
const MARKDOWN_EMBED =
  /!\[([^[\]\n]{0,300})\]\((data:[^()\n]+|(?:[^()\n]|\([^()\n]{0,80}\)){1,2000})\)(?:\{:[^{}\n]{0,80}\})?/g;
const LOGSEQ_EMBED = /\{\{embed (?:\[\[([^[\]\n]{1,400})\]\]|(\(\([\da-f-]{36}\)\))) ?\}\}/g;

export function decodeTarget(target: string): string {
  try {
    return decodeURIComponent(target);
  } catch {
    return target;
  }
}

/** Logseq's `#+BEGIN_…` blocks, by kind. */
function orgBlocks(masked: string): (Edit & { kind: string })[] {
  const blocks: (Edit & { kind: string })[] = [];
  let open: { start: number; kind: string } | undefined;
  for (const { 0: mark, 1: edge = "", 2: name = "", index } of masked.matchAll(ORG_BLOCK)) {
    const kind = name.toUpperCase();
    if (edge.length === "BEGIN".length) open ??= { start: index, kind };
    else if (open?.kind === kind) {
      blocks.push({ ...open, end: index + mark.length, text: "" });
      open = undefined;
    }
  }
  return blocks;
}

/** Like `maskCode`, with Logseq's source, example and query blocks as code too. */
export function maskNoteCode(text: string, lines?: Line[]): string {
  const masked = maskCode(text, lines);
  if (!masked.includes("#+")) return masked;
  return applyEdits(
    masked,
    orgBlocks(masked).map((block) => ({
      ...block,
      text: masked.slice(block.start, block.end).replace(/[^\n]/g, MASK),
    })),
  );
}

/** An unclosed comment is left as text. */
export function commentEdits(text: string, masked: string): Edit[] {
  const edits: Edit[] = [];
  const unclosed = new Set<string>();
  const opener = /%%|<!--/g;
  for (let match = opener.exec(masked); match; match = opener.exec(masked)) {
    const [mark] = match;
    if (unclosed.has(mark)) continue;
    const [closer, within] = mark === "%%" ? ["%%", masked] : ["-->", text];
    const at = within.indexOf(closer, match.index + 2);
    if (at < 0) unclosed.add(mark);
    else {
      opener.lastIndex = at + closer.length;
      const spaced = text[match.index - 1] === " " && /^[ \n]?$/.test(text.charAt(opener.lastIndex));
      edits.push({ start: match.index - Number(spaced), end: opener.lastIndex, text: "" });
    }
  }
  return edits;
}

/** Query fences, Logseq's own properties, and blank lines after the first. */
function lineEdits(lines: Line[]): Edit[] {
  const edits: Edit[] = [];
  let offset = 0;
  let start: number | undefined;
  for (const [index, line] of lines.entries()) {
    const isSpare = line.kind === "blank" && line.text === "" && lines[index - 1]?.text === "";
    // Logseq indents its properties as deep as their block, where CommonMark may see indented code.
    if (isSpare || (line.kind !== "code" && BOOKKEEPING.test(line.text)))
      edits.push({ start: offset, end: offset + line.text.length + 1, text: "" });
    if (line.kind === "open")
      start = QUERY_FENCE.test(line.text.slice(line.start, line.start + 80)) ? offset + line.start : undefined;
    if (line.kind === "close" && start !== undefined) edits.push({ start, end: offset + line.text.length, text: "" });
    offset += line.text.length + 1;
  }
  return edits;
}

function tableEdits(masked: string): Edit[] {
  const edits: Edit[] = [];
  for (const { 0: row, index } of masked.matchAll(/^[^|\n]*\|.*/gm)) {
    const isRule = !/[^\s|:>-]/.test(row);
    const padding = editsFor(row, isRule ? / {2,}|-{4,}/g : / {2,}/g, (run) => {
      const besideBar = run.index > 0 && (row[run.index - 1] === "|" || row[run.index + run[0].length] === "|");
      return run[0].startsWith("-") ? "---" : besideBar ? " " : undefined;
    });
    for (const edit of padding) edits.push({ ...edit, start: index + edit.start, end: index + edit.end });
  }
  return edits;
}

/** Media become their names; an embedded note becomes a link, and its target is reported. */
function embedEdits(text: string, masked: string, found: (target: string, at: number) => void): Edit[] {
  const embed = (target: string, at: number, label = ""): string => {
    const [file = ""] = target.split("#");
    if (MEDIA.test(file) || file.includes(":")) {
      const name = path.posix.basename(file.split("?")[0] ?? "");
      return `[file: ${label && !name.includes(label) ? `${label}, ` : ""}${name}]`;
    }
    found(target, at);
    return `[[${target}]]`;
  };
  return [
    ...editsFor(masked, WIKI_EMBED, ({ 1: link = "", index }) => embed(link.split(/\\?\|/)[0]?.trim() ?? "", index)),
    ...editsFor(masked, LOGSEQ_EMBED, ({ 1: page, 2: block = "", index }) => {
      found(page ?? block, index);
      return page ? `[[${page}]]` : block;
    }),
    ...editsFor(masked, MARKDOWN_EMBED, ({ 1: alt = "", 2: link = "", index }) => {
      const label = text
        .slice(index + 2, index + 2 + alt.length)
        .replace(/\|?\d+(?:x\d+)?$/, (size) => (size.startsWith("|") || size === alt ? "" : size));
      if (link.startsWith("data:") || link.includes(MASK)) return `[file: ${label || "inline image"}]`;
      return embed(decodeTarget(link.replace(/^<|>$| "[^"]*"$/g, "")), index, label);
    }),
  ];
}

/** Drops what only costs tokens, and lists the notes, headings and blocks that the text embeds. Code stays as written. */
export function tidy(text: string): { text: string; embeds: string[] } {
  if (!/%%|<!--|!\[|\{\{|#\+|::|:LOGBOOK:|base64,| {2}\||\| {2}|\|[ :]*-{4}|\n\n\n|(?:```|~~~)\s?[bcdeqt]/i.test(text))
    return { text, embeds: [] };
  const { lines } = scanBlocks(text);
  const masked = maskNoteCode(text, lines);
  const comments = commentEdits(text, masked);
  const shown = applyEdits(
    masked,
    comments.map((edit) => ({ ...edit, text: MASK.repeat(edit.end - edit.start) })),
  );
  const embeds: { target: string; at: number }[] = [];
  const edits = [
    comments,
    lineEdits(lines),
    text.includes("#+") ? orgBlocks(maskCode(text, lines)).filter(({ kind }) => kind === "QUERY") : [],
    editsFor(shown, /\{\{query [^{}\n]{0,2000}\}\}/g, () => ""),
    editsFor(shown, /(data:[\w/+.-]{1,60};base64,)[A-Za-z0-9+/=]{40,}/g, (match) => `${match[1]}…`),

    shown.includes("|") ? tableEdits(shown) : [],
    embedEdits(text, shown, (target, at) => embeds.push({ target, at })),
  ];
  return {
    text: applyEdits(text, edits.flat()),
    embeds: [...new Set(embeds.sort((a, b) => a.at - b.at).map(({ target }) => target))],
  };
}
