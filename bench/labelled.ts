/** Scores the review on labelled cases. Those in labelled.jsonl are invented, and model-labelled. */
import fs from "node:fs";
import path from "node:path";
import { groupBy } from "../src/base/maps.ts";
import { gatherMessages } from "../src/jobs/review/find/messages.ts";
import { review } from "../src/jobs/review/review.ts";
import { exportFiles } from "../test/support/export.ts";
import { NOW, team } from "../test/support/team.ts";

export const OWN_CASES = path.join(import.meta.dirname, "labelled.jsonl");

/** One case a line: `{ path, line, message, outdated }`. */
export const readCases = (file: string) =>
  fs
    .readFileSync(file, "utf8")
    .split("\n")
    .filter((line) => line.trim())
    .map((line) => JSON.parse(line));

const timeOf = (index: number) => NOW - 60_000 * (index + 1);

/** All the lines become one vault and all the messages one channel, so each message also meets the other cases' lines. */
function teamOf(cases, model, moreNotes?: string) {
  const notes = [...groupBy(cases, ({ path }) => path)].map(([file, own]) => [
    `vault/${file}`,
    [...new Set(own.map(({ line }) => line))].join("\n\n"),
  ]);
  const chat = cases.map(({ message }, index) => ({
    ts: (timeOf(index) / 1000).toFixed(6),
    user: "U1",
    text: message,
  }));
  const files = {
    ...Object.fromEntries(notes),
    ...exportFiles({ chat }),
    "export/users.json": '[{"id":"U1","name":"Sam"}]',
  };
  const docs = [{ root: "vault" }, ...(moreNotes ? [{ root: moreNotes }] : [])];
  return team(files, { docs, slack: { channels: ["chat"] } }, { slack: { export: "export" }, model });
}

/** Without `model`, only what needs none is measured. */
export async function score(cases, model?: object, moreNotes?: string) {
  const config = await teamOf(cases, model, moreNotes).config();
  const caseAt = new Map(cases.map((one, index) => [timeOf(index), one]));
  const isRight = (time, file) => caseAt.get(time)?.outdated === true && caseAt.get(time).path === file;
  const tally = (found) => {
    const pairs = [...new Map(found.map(({ at, path }) => [`${at} ${path}`, isRight(Date.parse(at), path)])).values()];
    return { right: pairs.filter(Boolean).length, all: pairs.length };
  };

  const { messages } = await gatherMessages(config, 0, NOW);
  const sent = messages.filter((message) =>
    message.readers[0].linesFor(message).some(({ note }) => isRight(message.item.time, note.title)),
  );
  const byValues = tally((await review(config, { now: NOW, dryRun: true })).found);
  const reviewed = model && (await review(config, { now: NOW }));
  return {
    outdated: cases.filter(({ outdated }) => outdated).length,
    sent: sent.length,
    byValues,
    byModel: reviewed && tally(reviewed.found.filter(({ by }) => by === "model")),
    byBoth: reviewed && tally(reviewed.found),
    reviewed,
  };
}
