import type { Lines } from "./lines.ts";
import { termsOf } from "./words.ts";

/** What stands further above a line than this is not looked at. */
const LOOKS_BACK = 2000;

/** Headings are outermost, by level, and list items follow by their indent. */
function depthOf(line: string): number | undefined {
  const [, hashes, indent] = /^(?:(#{1,6}) |(\s*)(?:[-+*]|\d{1,9}[.)]) )/.exec(line) ?? [];
  return hashes ? hashes.length - 7 : indent?.length;
}

/** The terms of the headings and the list items that a line stands under. */
export function termsAbove(lines: Lines, number: number): string[] {
  const own = lines.get(number)?.text ?? "";
  let depth = depthOf(own) ?? own.search(/\S|$/);
  const above: string[] = [];
  for (let at = number - 1; at >= Math.max(0, number - LOOKS_BACK); at--) {
    const text = lines.get(at)?.text ?? "";
    const other = depthOf(text);
    if (other === undefined || other >= depth) continue;
    above.push(text);
    depth = other;
  }
  return termsOf(above.join("\n"));
}
