import type { Collected } from "../../base/collected.ts";
import { plural } from "../../base/text/strings.ts";
import { type Archive, PROGRESS } from "./store.ts";

const MOST_WEEKS_NAMED = 4;

function gapIn({ summaries, folder }: Archive, label: string): string[] {
  const gaps = [...summaries].filter(([, { messages, expected }]) => messages < expected);
  if (gaps.length === 0) return [];
  const lost = gaps.reduce((sum, [, { messages, expected }]) => sum + expected - messages, 0);
  const files = gaps.map(([week]) => `${week}.jsonl`).sort();
  const named = files.slice(0, MOST_WEEKS_NAMED).join(", ") + (files.length > MOST_WEEKS_NAMED ? " and more" : "");
  return [
    `The archive of ${label} lacks ${plural(lost, "message")} that could not be read again so far: ${named} went missing or was cut. Restore that from a backup, or delete ${PROGRESS} to accept the loss, in ${folder}.`,
  ];
}

function heldIn(archive: Archive, label: string): string[] {
  const held = archive.countHeld();
  return held === 0
    ? []
    : [
        `${label}: ${plural(held, "message")} vanished at once, as if deleted, and are held back. They stay in the archive, and are restored if they are served again.`,
      ];
}

/** What Status says of an archive. */
export const troublesOf = (archive: Archive, source: string, label: string): Partial<Collected> => ({
  warnings: [...[...archive.faults].sort(), ...gapIn(archive, label)].map((message) => ({ source, message })),
  notices: heldIn(archive, label),
});
