import { Fault, TooLarge } from "../../base/errors.ts";
import { loadPackage } from "../../base/load-package.ts";
import { isRecord, parseJson } from "../../base/text/json.ts";
import { maskCode } from "../../base/text/prose.ts";
import { flagInBody, flagsPrivate } from "./private.ts";

const MAX_BYTES = 256 * 1024;

export class FrontmatterTooLarge extends TooLarge {}

export interface Property {
  /** In lower case. */
  key: string;
  /** Its lines as typed, the key's included. */
  raw: string;
}

export interface Frontmatter {
  properties: Property[];
  body: string;
  isPrivate: boolean;
  /** It is private only for a flag that stands outside any frontmatter, which may be a slip or may be prose. */
  isGuess: boolean;
}

// Editors turn three hyphens into a dash, and people type two or four.
const FENCE = String.raw`(?:-{2,}|[—–]-?|\+\+\+)`;
const OPENING = new RegExp(
  String.raw`^\s*${FENCE}[ \t]*(ya?ml|toml|json|js|javascript|coffee|coffeescript|cson)?[ \t]*\n`,
  "i",
);
const CLOSING = new RegExp(String.raw`^(?: ?${FENCE}|\.\.\.)[ \t]*$`, "m");
const KEY =
  /^ ?(?:"([^"]{1,80})"|'([^']{1,80})'|([^\s:#>|*[!`-][^\s:=]{0,80}(?: [^\s:=]{1,40}){0,3}))[ \t]{0,9}(?::(?!\/\/)|=(?= ))/;

/** The properties of a block, or undefined when it holds prose and so is no frontmatter. */
export function splitProperties(block: string): Property[] | undefined {
  const properties: Property[] = [];
  let takesList = false;
  for (const line of block.split("\n")) {
    const last = properties.at(-1);
    const continues = last && (/^\s/.test(line) || /^[\]}]/.test(line) || (takesList && /^-(?: |$)/.test(line)));
    const key = continues ? null : KEY.exec(line.trimStart());
    if (key) {
      properties.push({ key: (key[1] ?? key[2] ?? key[3] ?? "").toLowerCase(), raw: line.trim() });
      takesList = /:\s*(?:#.*)?$/.test(line.slice(key[0].length - 1, 400));
    } else if (continues && line.trim() !== "") last.raw += `\n${line.trimEnd()}`;
    else if (!/^\s*(?:$|#|<%|\{\{|\{%|\[[\w.]+\]$)/.test(line)) return undefined;
  }
  return properties.length > 0 || block.trim() === "" || /^\s*(?:<%|\{\{)/.test(block) ? properties : undefined;
}

/** A block in any other language has none that we can read. */
function propertiesOfJson(block: string): Property[] {
  const data = parseJson(block);
  return Object.entries(isRecord(data) ? data : {}).map(([key, value]) => ({
    key: key.toLowerCase(),
    raw: `${JSON.stringify(key)}: ${JSON.stringify(value)}`,
  }));
}

/** Takes frontmatter off a note. A block that may be prose stays in the body, so that no fact is lost. */
export function splitFrontmatter(text: string): Frontmatter {
  const result: Frontmatter = { properties: [], body: text, isPrivate: false, isGuess: false };
  let isDeclared = false;
  for (let stacked = 0; stacked < 8; stacked++) {
    const opening = OPENING.exec(result.body);
    const rest = result.body.slice(opening?.[0].length ?? 0);
    const closing = opening && CLOSING.exec(rest);
    if (!opening || !closing) break;
    const block = rest.slice(0, closing.index);
    const isData = opening[1] !== undefined || /^\s*\{\s*"/.test(block);
    // A block that is too large is judged by its start, as all its lines would take many times its size in memory.
    const start = block.length > MAX_BYTES ? block.slice(0, block.lastIndexOf("\n", MAX_BYTES) + 1) || block : block;
    const properties = splitProperties(start) ?? (isData ? propertiesOfJson(start) : undefined);
    // Between two rules, "# Prices" is more likely a heading than a comment, and "Note: call Ada" prose than a property.
    const isOdd = !isData && properties?.some(({ raw }) => !/^[a-z][\w-]*:/.test(raw));
    const isProse = stacked > 0 ? isOdd || /^#/m.test(block) : isOdd && /^\s*#+ /.test(block);
    const isFlagged = (stacked === 0 || (properties && !isProse)) && flagsPrivate(properties ? block : maskCode(block));
    result.isPrivate ||= Boolean(isFlagged);
    isDeclared ||= Boolean(isFlagged && properties && !isProse);
    if (!properties || isProse) break;
    if (!result.isPrivate && Buffer.byteLength(block) > MAX_BYTES)
      throw new FrontmatterTooLarge("its frontmatter is over 256 KB. Shorten it.");
    result.properties = result.properties.concat(properties);
    result.body = rest.slice(closing.index + closing[0].length + 1);
  }
  // A stray "--" inside the frontmatter closes it early, and leaves the rest of it at the head of the body.
  const inBody = isDeclared ? undefined : flagInBody(result.body);
  result.isPrivate ||= inBody !== undefined;
  return { ...result, isGuess: result.isPrivate && !isDeclared && inBody !== "field" };
}

/** Parses a block as YAML, with every value as typed. Throws when it is invalid. */
export function parseYaml(block: string): unknown {
  const yaml = loadPackage<typeof import("yaml")>("yaml");
  const read = (source: string): object =>
    yaml.parse(source, { schema: "failsafe", logLevel: "error", prettyErrors: false, uniqueKeys: false });
  const refuse = (): never => {
    throw new Fault("frontmatter is never executed");
  };
  // gray-matter evaluates `---js` blocks, and caches every input, unless it is given engines of our own.
  const matter = loadPackage<typeof import("gray-matter")>("gray-matter");
  return matter(`---\n${block}\n---\n`, { engines: { yaml: read, javascript: refuse } }).data;
}

/** A list item that is empty, as templates leave them, or that YAML would read as it is typed. */
const PLAIN_ITEM = /^\s*-(?: (?:[^"'[{#]*|"[^"\\]*"|\w[^:#]*))?$/;

const unquote = (value: string): string => value.trim().replace(/^(["'])(.*)\1$/, "$2");

/** Both as they were typed. */
export function keyAndValueOf({ key, raw }: Property): [key: string, value: string] {
  const [head = "", ...spellings] = KEY.exec(raw) ?? [];
  return [spellings.find(Boolean) ?? key, raw.slice(head.length).replace(/^:/, "").trim()];
}

/** A property's value as a list of strings. Plain ones, which are nearly all, are read without loading YAML. */
export function valuesOf(property: Property): string[] {
  const [, typed] = keyAndValueOf(property);
  if (/^(?:[^"'[{|>&!\n#-][^\n#]*|"[^"\\\n]*"|)$/.test(typed)) return typed === "" ? [] : [unquote(typed)];
  if (/^\[[^"'[\]{\n]*\]$/.test(typed)) return typed.slice(1, -1).split(",").map(unquote).filter(Boolean);
  const lines = typed.split("\n");
  if (lines.every((line) => PLAIN_ITEM.test(line)))
    return lines.map((line) => unquote(line.trim().slice(2))).filter(Boolean);
  try {
    const data = parseYaml(property.raw);
    const values = isRecord(data) ? Object.values(data).flat(3) : [];
    return values
      .flatMap((value) => (isRecord(value) ? Object.values(value).slice(0, 1) : [value]))
      .filter((value) => typeof value === "string")
      .map((value) => value.trim())
      .filter(Boolean);
  } catch {
    return [typed];
  }
}
