/** What `review` prints. */

import { formatNumber, plural } from "../../../base/text/strings.ts";
import { visible } from "../../../clean/visible.ts";
import type { Plan } from "../../../jobs/review/apply/apply.ts";
import type { Decided } from "../../../jobs/review/decide.ts";
import type { Review } from "../../../jobs/review/review.ts";
import type { Unmended } from "../../../jobs/review/standing.ts";

export const NEXT_COMPILE = "The next compile brings that into the payloads.";

export const row = (label: string, ...lines: string[]): string =>
  `${label.padEnd(10)}${lines.join("\n").replaceAll("\n", `\n${" ".repeat(10)}`)}`;

export function usageRow({
  asked,
  kept,
  dropped,
  inputTokens,
  outputTokens,
  requests,
}: NonNullable<Review["model"]>): string {
  const tokens = `${formatNumber(inputTokens + outputTokens)} tokens in ${plural(requests, "request")}`;
  return row(
    "model",
    `Read ${plural(asked, "message")}, with ${tokens}.`,
    ...(kept > 0 ? [`Kept facts from ${plural(kept, "message")}. \`boot-payload facts\` lists them.`] : []),
    ...(dropped > 0 ? [`Dropped ${plural(dropped, "claim")} that did not hold.`] : []),
  );
}

export const unmendedRow = ({ id, summary, paths }: Unmended): string =>
  row("to mend", `${id}  ${summary}`, `The old wording is still in ${paths.join(", ")}.`);

export const planLines = ({ diffs, refused, isPrivate }: Plan): string[] => [
  ...diffs.map(visible),
  ...(isPrivate && diffs.length > 0 ? ["This comes from a private place. All who read the note would see it."] : []),
  ...refused,
];

export const decisionRows = ({ accepted, rejected, mended = [] }: Decided & { mended?: string[] }): string[] => [
  ...accepted.map(({ id, agent, entry, summary, path, marks }) => {
    const marked =
      marks.length > 0
        ? `It marks the old words in ${marks.join(", ")}.`
        : `Mend ${path} by hand: its words are too common to be marked there alone.`;
    return row(
      "accepted",
      `${id}, as ${agent}'s correction ${entry}:`,
      summary,
      ...(mended.length > 0 ? [] : [marked]),
    );
  }),
  ...rejected.map((id) => row("rejected", id)),
  ...mended.map((file) => row("mended", file)),
];
