import { Fault } from "../errors.ts";
import { scanBlocks } from "./blocks.ts";

/** A name that starts with `# ` marks a block in a TOML file; any other, in markdown. */
const isToml = (name: string): boolean => name.startsWith("# ");

const marksOf = (name: string): [string, string] =>
  isToml(name) ? [`${name}:begin`, `${name}:end`] : [`<!-- ${name}:begin -->`, `<!-- ${name}:end -->`];

/** The text before and after our block, or undefined when it has none. */
function aroundBlock(text: string, name: string): [before: string, after: string] | undefined {
  const [begin, end] = marksOf(name);
  const [from, to] = [text.indexOf(begin), text.indexOf(end)];
  if (from < 0 && to < 0) return undefined;
  if (from < 0 || to < from) throw new Fault(`it has only one of ${begin} and ${end}`);
  return [text.slice(0, from), text.slice(to + end.length)];
}

/** Puts `content` between our two comments, at the end when they are not there yet. All else stays. */
export function withBlock(text: string, name: string, content: string): string {
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const [begin, end] = marksOf(name);
  const block = [begin, "", ...content.split("\n"), "", end].join(newline);
  const around = aroundBlock(text, name);
  if (!around && !isToml(name) && scanBlocks(text.replaceAll("\r", "")).closer?.match(/^[`~]/))
    throw new Fault("it ends inside a code fence, which would swallow our lines");
  return around ? around.join(block) : `${text}${text && newline}${block}${newline}`;
}

/** The inverse of `withBlock`. */
export function withoutBlock(text: string, name: string): string {
  const [before, after] = aroundBlock(text, name) ?? [];
  if (before === undefined || after === undefined) return text;
  const rest = after.replace(/^\r?\n/, "");
  return (rest === "" || /\n\r?\n$/.test(before) ? before.replace(/\r?\n$/, "") : before) + rest;
}
