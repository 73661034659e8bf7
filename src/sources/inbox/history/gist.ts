/** A mail without its greeting, its signature and our remarks, which would make "Thanks!" look as if it said something. */

import { fold } from "../../../base/text/strings.ts";

/** A greeting, and a farewell above a name, are short lines that end with a comma. */
const SALUTE = /^.{0,40},$/;
const LONGEST_NAME = 40;

export function gistOf(text: string, author: string): string {
  const names: string[] = fold(author.replace(/<.*/, "")).match(/\p{L}{2,}/gu) ?? [];
  const isName = (line: string): boolean => {
    const words = fold(line).match(/\p{L}+/gu) ?? [];
    return line.length <= LONGEST_NAME && words.length > 0 && words.every((word) => names.includes(word));
  };
  const all = text
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line && !/^\[(?:Left out|image): /.test(line));
  const lines = SALUTE.test(all[0] ?? "") ? all.slice(1) : all;
  const signed = lines.findIndex((line, index) => index > 0 && isName(line));
  if (signed < 0) return lines.join("\n");
  const postscript = lines.findIndex((line, index) => index > signed && /^(?:P\.? ?S\b|>)/i.test(line));
  const end = signed > 1 && SALUTE.test(lines[signed - 1] ?? "") ? signed - 1 : signed;
  return [...lines.slice(0, end), ...(postscript < 0 ? [] : lines.slice(postscript))].join("\n");
}
