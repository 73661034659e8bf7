/** An entry as it comes from a shell: on stdin, or in arguments that the shell may have altered. */

import { causeOf, UsageFault } from "../../base/errors.ts";
import { isRecord } from "../../base/text/json.ts";
import type { NewEntry } from "./append.ts";

const FIELDS = [
  "type",
  "summary",
  "detail",
  "channel",
  "replaces",
  "supersedes",
  "note",
  "subject",
  "until",
  "share",
] as const;

function parseObject(text: string): Record<string, unknown> {
  if (text === "") throw new UsageFault("stdin is empty, and nothing was logged. Give the entry as one JSON object.");
  try {
    // Claude Code holds any command with a quote inside braces for approval, so the braces may be left out.
    const value: unknown = JSON.parse(/^"\w+"\s*:/.test(text) ? `{${text}}` : text);
    if (isRecord(value)) return value;
    throw new Error("it is a list or a plain value");
  } catch (error) {
    throw new UsageFault(`stdin is not one JSON object (${causeOf(error)}), and nothing was logged. Mend it.`);
  }
}

export function parseShare(value: string): boolean {
  if (value === "true" || value === "false") return value === "true";
  throw new UsageFault("`share` is true or false, and nothing was logged.");
}

/** The fields of an entry that is given as JSON. */
export function parseEntry(text: string): Partial<NewEntry> {
  const entry: Partial<NewEntry> = {};
  for (const [key, value] of Object.entries(parseObject(text.trim()))) {
    const field = FIELDS.find((known) => known === key);
    if (!field)
      throw new UsageFault(`"${key}" is not a field, and nothing was logged. Use only these: ${FIELDS.join(", ")}.`);
    if (value === null || value === "") continue;
    if (field === "share") entry.share = parseShare(String(value));
    else if (typeof value === "string") entry[field] = value;
    else throw new UsageFault(`"${key}" is not text, and nothing was logged. Put its value in double quotes.`);
  }
  return entry;
}

/** What is left when a shell takes the `$4` of an amount for its fourth argument. */
const EATEN_AMOUNTS = [
  // $4,500, $4.50, $1.5M and US$4,500
  /(?:^|[\s([~=–-]|\b(?:US|CA|AU|NZ|HK))(?:,\d{3}(?!\d)|\.\d\d?[kM]?\b)/,
  // $100 and $40,000, but not 10 000
  /(?:^|(?<!\d)\s|[([~=])(?:0{2,}(?![\d:-]|\.\d)|0+,000|00,\d{3})/,
  // $0.99, as $0 is the shell's name
  /(?:^|[\s/-])(?:ba|z|da)?sh\.\d\d/,
  // $50 a month, and $5/month
  /\s(?:0 (?:an?|per) |0?\/)(?:mo|month|yr|year|hr|hour|day|week|seat|user)\b(?!\/)/,
  // $2M and $50k
  /\b(?:is|costs?|at|of|to|for) 0*[kM]\b/,
  // $5 at the start, in the middle and at the end
  /^ \p{Ll}|[\p{L}\d] {2}\p{Ll}|\p{L} [.,;]?$/u,
];

/** The words around the place where a shell seems to have taken part of an amount. */
export function eatenAmountIn({ summary, detail, replaces }: Partial<NewEntry>): string | undefined {
  for (const text of [summary, replaces, detail]) {
    // A dollar sign that is still there shows that the text was quoted well.
    if (!text || text.includes("$")) continue;
    const found = EATEN_AMOUNTS.map((pattern) => pattern.exec(text)).find((match) => match !== null);
    if (found) return text.slice(Math.max(0, found.index - 20), found.index + found[0].length + 10);
  }
  return undefined;
}
