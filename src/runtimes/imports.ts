/** The `@path` imports of CLAUDE.md and GEMINI.md. */

import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { realPath } from "../base/files/paths.ts";
import { readText } from "../base/files/read.ts";
import { withoutBlock } from "../base/text/marked-block.ts";
import { maskCode } from "../base/text/prose.ts";
import type { Agent } from "../config/schema.ts";
import { isPayload } from "../payload/header.ts";
import type { Change } from "./runtime.ts";
import { pointerTo } from "./settings.ts";

/** A context file, and the files that it imports through `@path` outside code and comments. */
export function withImports(file: string, depth = 4): string[] {
  if (depth === 0 || !/\.md$/i.test(file) || !fs.statSync(file, { throwIfNoEntry: false })?.isFile()) return [file];
  const text = readText(file) ?? "";
  const prose = isPayload(text) ? "" : maskCode(text).replace(/<!--[\s\S]{0,5000}?-->/g, "");
  const imported = [...new Set(prose.match(/(?<=^|\s)@(?:\\ |\S)+/g))].flatMap((word) => {
    const named = word
      .slice(1)
      .replaceAll("\\ ", " ")
      .replace(/^~(?=\/)/, os.homedir());
    return named.length < 250 ? withImports(path.resolve(path.dirname(file), named), depth - 1) : [];
  });
  return [file, ...imported];
}

/** All that these context files bring with them, if the payload is among it. */
export function filesLoadedWith(payload: string, contextFiles: string[]): string[] | undefined {
  const files = contextFiles.flatMap((file) => withImports(file));
  return files.some((file) => realPath(file) === realPath(payload)) ? files : undefined;
}

/** The imports for a context file: the payload and, as these runtimes do not read it by themselves, AGENTS.md. */
export function importBlock(file: string, runtime: string, agent: Agent, payloadImport: string): Change {
  // Named for the runtime, as CLAUDE.md and GEMINI.md may be links to one file.
  const name = `boot-payload-${runtime}`;
  const instructions = path.join(agent.workspace, "AGENTS.md");
  const text = readText(file) ?? "";
  const own = text.includes(`${name}:end`) ? withoutBlock(text, name) : text;
  const needed =
    fs.existsSync(instructions) &&
    realPath(instructions) !== realPath(file) &&
    !/(?:^|\s)@(?:\.\/)?AGENTS\.md/.test(maskCode(own));
  const lines = [...(needed ? ["@./AGENTS.md"] : []), `@${payloadImport}`, "", pointerTo(agent)];
  return { kind: "block", file, name, text: lines.join("\n") };
}
