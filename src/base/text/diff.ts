import { diffLines, structuredPatch } from "diff";

/** Past this many edits, the search for the shortest difference would take too long. */
const MOST_EDITS = 2000;

/** The lines that differ, each after `- ` or `+ `. */
export function changedLines(before: string, after: string): string[] {
  const parts = diffLines(before, after, { maxEditLength: MOST_EDITS, ignoreNewlineAtEof: true }) ?? [
    { value: before, removed: true, added: false },
    { value: after, removed: false, added: true },
  ];
  return parts
    .filter(({ added, removed }) => added || removed)
    .flatMap(({ added, value }) =>
      value
        .replace(/\n$/, "")
        .split("\n")
        .map((line) => `${added ? "+" : "-"} ${line}`),
    );
}

/** As `diff -u` prints it. Undefined stands for no file. */
export function unifiedDiff(file: string, before: string | undefined, after: string | undefined): string {
  const { hunks } = structuredPatch(file, file, before ?? "", after ?? "", "", "", { context: 2 });
  return [
    `--- ${before === undefined ? "/dev/null" : file}`,
    `+++ ${after === undefined ? "/dev/null" : file}`,
    ...hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
      `@@ -${oldLines && oldStart},${oldLines} +${newLines && newStart},${newLines} @@`,
      ...lines,
    ]),
  ].join("\n");
}
