/**
 * At a resume, Claude Code reads its imports again, and adds a whole copy of each that has changed. So it imports the
 * payload through a link, and until the end of the resumed turn the copy that the conversation has takes the link's place.
 */

import fs from "node:fs";
import path from "node:path";
import { writeAtomic, writeLink } from "../../base/files/atomic.ts";
import { keepOutOfGit } from "../../base/files/out-of-git.ts";
import { readBytes } from "../../base/files/read.ts";
import { parseJson, valueAt } from "../../base/text/json.ts";
import { isPayload } from "../../payload/header.ts";

/** Where the link lies in a workspace. */
export const LINK = ".claude/boot-payload.md";

/** The last copy of the payload that a transcript shows the conversation to have been given. */
export function copyInTranscript(transcript: string, link: string): string | undefined {
  const bytes = readBytes(transcript) ?? Buffer.alloc(0);
  const sign = `${path.basename(link)}","type":"Project","content":`;
  // A compaction throws away the copies before it.
  const start = Math.max(0, bytes.lastIndexOf('"subtype":"compact_boundary"'));
  const at = bytes.lastIndexOf(sign);
  if (at < start) return undefined;
  const end = bytes.indexOf("\n", at);
  const line = bytes.toString("utf8", bytes.lastIndexOf("\n", at) + 1, end < 0 ? bytes.length : end);
  const files = [valueAt(parseJson(line), ["attachment", "files"])].flat();
  const file = files.find((named) => String(valueAt(named, ["path"])).endsWith(LINK));
  const text = valueAt(file, ["content"]);
  return typeof text === "string" && isPayload(text) ? text : undefined;
}

export function holdCopy(link: string, text: string): void {
  if (!fs.lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink()) return;
  keepOutOfGit(link);
  writeAtomic({ file: link, data: text, disposable: true });
}

/** The copy that stands in the link's place, if one does. */
export function heldCopy(link: string): string | undefined {
  const text = fs.lstatSync(link, { throwIfNoEntry: false })?.isFile() ? fs.readFileSync(link, "utf8") : "";
  return isPayload(text) ? text : undefined;
}

/** Puts the link back, and gives the copy that stood in its place. */
export function releaseCopy(link: string, payload: string): string | undefined {
  const text = heldCopy(link);
  if (text !== undefined) writeLink(link, payload);
  return text;
}
