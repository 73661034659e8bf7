import fs from "node:fs";
import path from "node:path";
import { Fault } from "../../base/errors.ts";
import { appendMarkdown } from "../../base/files/append.ts";
import { realPath } from "../../base/files/paths.ts";
import { listFolder, readText } from "../../base/files/read.ts";
import { withoutReferences } from "../../base/text/references.ts";
import { fold } from "../../base/text/strings.ts";
import type { Agent } from "../../config/schema.ts";
import { PROPOSALS_FILE } from "../../sources/notes/access.ts";
import { splitFrontmatter } from "../../sources/notes/frontmatter.ts";

export const PROPOSALS = `memory/${PROPOSALS_FILE}`;
const CONTEXT = "memory/working-context";

/** The working-context file for a channel, or undefined when its name is no plain file name or the file is private. */
export function contextFileOf({ workspace }: Agent, channel: string): string | undefined {
  const name = fold(channel.trim().replace(/^[#@]/, ""));
  if (!/^[\p{L}\p{N}][\p{L}\p{N}\p{M}_. -]{0,79}$/u.test(name) || name.includes("..") || Buffer.byteLength(name) > 160)
    return undefined;
  const existing = listFolder(path.join(workspace, CONTEXT)).find((file) => fold(file) === `${name}.md`);
  const isHidden =
    existing !== undefined &&
    fs.lstatSync(path.join(workspace, CONTEXT, existing)).isFile() &&
    splitFrontmatter(readText(path.join(workspace, CONTEXT, existing)) ?? "").isPrivate;
  return isHidden ? undefined : `${CONTEXT}/${existing ?? `${name}.md`}`;
}

/** A file under an agent's `memory/`, for appending. The agent could have made it a link to anywhere, so none is followed. */
export function memoryFile(
  { workspace, followSymlinks }: Agent,
  relative: string,
): { has(line: string): boolean; append(text: string): void } {
  const file = path.join(workspace, relative);
  const memory = followSymlinks ? realPath(path.join(workspace, "memory")) : path.join(realPath(workspace), "memory");
  if (
    realPath(file) !== path.join(memory, path.relative("memory", relative)) ||
    fs.lstatSync(file, { throwIfNoEntry: false })?.isFile() === false
  ) {
    throw new Fault(
      `${file} is reached through a symbolic link, or is no plain file, so nothing was written there. Replace it with a plain file.`,
    );
  }
  return {
    has: (line) => withoutReferences(readText(file) ?? "").includes(withoutReferences(line)),
    append: (text) => appendMarkdown(file, text),
  };
}
