import fs from "node:fs";
import path from "node:path";
import { ifExists } from "../../base/files/read.ts";
import type { Finder } from "../../base/text/phrase.ts";
import { oneLine, shorten } from "../../base/text/strings.ts";
import type { Redact } from "../../clean/redact.ts";

/** What to forget, and for whom. */
export interface Target {
  holds: Finder;
  /** Only what no other agent reads is erased. */
  agent?: string;
}

/** A store of ours that holds the words. */
export interface Place {
  kind: "archive" | "facts" | "feedback" | "inbox" | "payload" | "old payloads" | "cache" | "record";
  path: string;
  /** Each message, entry or line there that holds them. Of a mere copy, none is shown. */
  texts: string[];
  /** For an archive: the timestamps of those messages. */
  messages?: string[];
  /** Absent when the store cannot do without them, or other agents read it. */
  erase?(): void;
}

export function filesUnder(folder: string): string[] {
  const entries = ifExists(() => fs.readdirSync(folder, { recursive: true, withFileTypes: true })) ?? [];
  return entries
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => path.join(parentPath, name))
    .sort();
}

/** In JSON, the `n` of an escaped line end would join the next word. Slack escapes three signs besides. */
export const unescaped = (text: string): string =>
  text.replace(/\\(?:u([\da-f]{4})|.)|&(?:amp|lt|gt);/gi, (_, code?: string) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : " ",
  );

export const remove = (file: string): void => fs.rmSync(file, { recursive: true, force: true });

/** A text as a person is shown it. */
export const excerptOf = (text: string, redact: Redact): string => shorten(oneLine(redact(text)), 300);
