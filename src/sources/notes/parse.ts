import fs from "node:fs";
import { EVICTED, Fault, TooLarge } from "../../base/errors.ts";
import { readHead } from "../../base/files/read.ts";
import type { Task } from "../../base/item.ts";
import { type Decoded, decode } from "../../base/text/decode.ts";
import { lineKeysOf } from "../../base/text/line-keys.ts";
import { linkKeysOf } from "../../base/text/link-keys.ts";
import { parseTime } from "../../base/time/parse.ts";
import type { Redact } from "../../clean/redact.ts";
import { visible } from "../../clean/visible.ts";
import { isPayload } from "../../payload/header.ts";
import { blankPagesOf, kindOf, readDocument, UnreadableDocument } from "../documents/read.ts";
import { canvasText } from "./canvas.ts";
import { type Property, splitFrontmatter, splitProperties, valuesOf } from "./frontmatter.ts";
import { tasksOf } from "./tasks.ts";
import { tidy } from "./tidy.ts";

const MAX_BYTES = 8 * 1024 * 1024;

/** What we know of a note besides its text. Its secrets are redacted, so it may be cached. */
export interface NoteFacts {
  /** The frontmatter's lines as typed, unless `text` already holds them. */
  front?: string;
  summary?: string;
  /** Its title property and aliases. */
  names?: string[];
  priority?: number;
  /** When its properties say that it last changed. */
  date?: string;
  embeds?: string[];
  /** Logseq blocks by id, each with its children. */
  blocks?: Record<string, string>;
  /** It may refer to Logseq blocks. */
  refers?: true;
  /** The code page that was assumed. */
  guessed?: string;
  /** See `Signals`. */
  links?: string;
  lineKeys?: number[];
  /** It has a template's blanks. */
  template?: true;
  tasks?: Task[];
  /** It is a payload of ours. */
  payload?: true;
  /** Why a document has no text. It is kept, as finding out again would be slow. */
  unreadable?: string;
}

export interface Note extends NoteFacts {
  text: string;
}

/** A note's text. A private note over the size limit raises no error, as that would name it. */
export function readNoteText(file: string, stats: fs.Stats = fs.statSync(file)): Decoded {
  if (!stats.isFile()) throw new Fault("it is not a regular file. Move or exclude it.");
  // Reading a file that iCloud has evicted can block until it is downloaded.
  if (process.platform === "darwin" && stats.size > 4096 && stats.blocks === 0 && file.includes("/Mobile Documents/")) {
    throw Object.assign(new Error(), { code: EVICTED });
  }
  if (kindOf(file)) {
    const document = readDocument(file);
    const blank = blankPagesOf(document);
    const text = [...document.pages, blank && `[${blank}]`].filter(Boolean).join("\n\n");
    if (text.length > MAX_BYTES) throw new UnreadableDocument("its text is over 8 MB. Split or exclude it.");
    return { text, guessed: document.guessed };
  }
  if (stats.size <= MAX_BYTES) {
    const decoded = decode(fs.readFileSync(file));
    return /\.canvas$/i.test(file) ? { ...decoded, text: canvasText(decoded.text) } : decoded;
  }
  if (splitFrontmatter(visible(readHead(file, 64 * 1024).toString("utf8"))).isPrivate)
    return { text: "private:: true" };
  throw new TooLarge("it is over 8 MB. Split or exclude it.");
}

const LEVELS: Record<string, number> = {
  critical: 4,
  highest: 4,
  urgent: 4,
  high: 3,
  medium: 1,
  normal: 0,
  low: -1,
  lowest: -2,
};

function toPriority(value: string | undefined): number | undefined {
  const priority = LEVELS[value?.toLowerCase() ?? ""] ?? Number.parseFloat(value?.replace(",", ".") ?? "");
  return Number.isFinite(priority) ? priority : undefined;
}

/** Keys for when a note last changed, as plugins, exporters and site builders spell them, without spaces, `_` and `-`. */
const MODIFIED_KEY =
  /^(?:date|file|note)?(?:last)?(?:updated?|modified|modification|mod|edited|edit|changed|revised)(?:at|on|date|time|datetime)?$|^mtime$/;

/** The first date of a change that can be read, else the note's `date`. */
function modifiedDate(properties: Property[]): string | undefined {
  const changed = properties.filter(({ key }) => MODIFIED_KEY.test(key.replace(/[\s_-]/g, "")));
  const dated = [...changed, ...properties.filter(({ key }) => key === "date")];
  // A date can be a link to its daily note, and YAML reads that as a list in a list.
  const typed = dated.flatMap((property) => valuesOf({ ...property, raw: property.raw.replace(/\[\[|\]\]/g, "") }));
  return typed.find((value) => parseTime(value, "UTC") !== undefined);
}

/** Logseq keeps a page's properties in its first lines, as `key:: value`. */
function pageProperties(body: string): Property[] {
  const lines = /^\s*(?:(?:- )? {0,2}[\w-]{1,60}:: .*\n?){1,100}/.exec(body)?.[0];
  return (lines && splitProperties(lines.replace(/^[\s-]+/gm, ""))) || [];
}

function logseqBlocks(body: string, isObsidian: boolean): Record<string, string> | undefined {
  if (!body.includes("id:: ")) return undefined;
  const lines = body.split("\n");
  const depthOf = (line: string | undefined): number => /^(\s*)-(?: |$)/.exec(line ?? "")?.[1]?.length ?? -1;
  const blocks: Record<string, string> = {};
  let [start, firstId] = [0, true];
  for (const [index, line] of lines.entries()) {
    if (depthOf(line) >= 0) [start, firstId] = [index, true];
    const id = /^\s*id:: ([\da-f-]{36})\s*$/.exec(line)?.[1];
    if (!id || !firstId) continue;
    firstId = false;
    const depth = Math.max(0, depthOf(lines[start]));
    let end = index + 1;
    while (end < lines.length && end < index + 500 && (depthOf(lines[end]) < 0 || depthOf(lines[end]) > depth)) end++;
    const own = lines.slice(start, end).map((text) => text.replace(new RegExp(`^\\s{0,${depth}}`), ""));
    blocks[id] = tidy(own.join("\n"), isObsidian).text.trim();
  }
  return blocks;
}

/** Of an Excalidraw file, only the words in the drawing and what is written above them. */
function withoutDrawing(body: string): string {
  const [words = ""] = body.split(/^(?:%%\n)?#{1,2} (?:Drawing|Embedded [Ff]iles|Element Links)$/m, 1);
  return words.replace(/^==⚠.*$|^%%$|^# Excalidraw Data$| \^[\w-]{8}$/gm, "");
}

/** Without blank lines at either end, or the empty bullets that an outliner leaves last. */
function trim(text: string): string {
  let end = text.trimEnd().length;
  while (text[end - 1] === "-" && /(?:^|\n)[\t ]*$/.test(text.slice(Math.max(0, end - 40), end - 1)))
    end = text.slice(0, end - 1).trimEnd().length;
  return text.slice(0, end).replace(/^\s*\n/, "");
}

/** Headings, files, links, tags, task boxes and inline queries say nothing by themselves. */
const NOT_PROSE =
  /^#{1,6} .*|\[file: [^[\]\n]*\]|\[\[[^[\]\n]*\]\]|(?<!\S)#[^\s#]+|\[[ x]\]|^[^`\n]{0,40}`\$?=[^`\n]*`/gm;

/** Near the top of a note, these show that it is a template. */
const TEMPLATE_BLANK = /(?<!`)(?:\{\{(?:title|date|time)\b[^}\n]{0,40}\}\}|<%[-_*+]? ?tp\.)/;

const hasProse = (text: string): boolean => /[\p{L}\p{N}]/u.test(text.slice(0, 4000).replace(NOT_PROSE, ""));

/** Reads a note's text. Gives undefined for a private note. */
export function parseNote({ text: source, guessed }: Decoded, redact: Redact, isObsidian: boolean): Note | undefined {
  if (isPayload(source)) return { text: "", payload: true };
  const { properties, body, isPrivate } = splitFrontmatter(visible(source));
  if (isPrivate) return undefined;

  const all = [...properties, ...pageProperties(body)];
  const values = (...keys: string[]): string[] =>
    keys.flatMap((key) => all.filter((property) => property.key === key).flatMap(valuesOf)).map(redact);
  const isDrawing = properties.some(({ key }) => key === "excalidraw-plugin") || body.includes("\n# Excalidraw Data\n");
  const tidied = tidy(isDrawing ? withoutDrawing(body) : body, isObsidian || isDrawing);
  const text = trim(redact(tidied.text));
  const filled = properties.filter(({ raw }) => !/^[^:\n]*:\s*(?:\[\]|""|'')?$/.test(raw));
  const front = redact(filled.map(({ raw }) => raw.replace(/;base64,[A-Za-z0-9+/=]{40,}/g, ";base64,…")).join("\n"));
  const aliases = values("aliases", "alias").flatMap((alias) => alias.split(/, */));
  const names = [...values("title"), ...aliases].map((name) => name.replace(/^\[\[|\]\]$/g, ""));
  const blocks = logseqBlocks(body, isObsidian);
  const isAllProperties = front !== "" && !hasProse(text);
  const shown = isAllProperties ? `${front}\n\n${text}`.trimEnd() : text;
  const tasks = tasksOf(text);
  return {
    text: shown,
    links: linkKeysOf(`${front}\n${text}`).join("\n") || undefined,
    lineKeys: lineKeysOf(shown),
    template: TEMPLATE_BLANK.test(source.slice(0, 400)) || undefined,
    tasks: tasks.length > 0 ? tasks : undefined,
    front: isAllProperties ? undefined : front || undefined,
    summary: values("summary", "description")[0],
    names: names.length > 0 ? names : undefined,
    priority: toPriority(values("priority", "relevance")[0]),
    date: modifiedDate(all),
    embeds: tidied.embeds.length > 0 ? tidied.embeds.map(redact) : undefined,
    blocks: blocks && Object.fromEntries(Object.entries(blocks).map(([id, block]) => [id, redact(block)])),
    refers: /\(\([\da-f]{8}-/.test(text) || undefined,
    guessed,
  };
}
