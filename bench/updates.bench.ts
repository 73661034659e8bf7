/** `BEAM_DIR=… npm run bench:updates`. VAULT names a folder of unrelated notes to add. docs/figures.md has the method. */
import { expect, test } from "vitest";
import { buildPayload, createBuilder } from "../src/jobs/compile/build.ts";
import { startRun } from "../src/jobs/run.ts";
import { collect } from "../src/sources/index.ts";
import { NOW, team } from "../test/support/team.ts";
import { beamUpdates, filesOf } from "./beam.ts";

const docs = [{ root: "vault" }, ...(process.env.VAULT ? [{ root: process.env.VAULT }] : [])];

async function shownIds(files): Promise<string[]> {
  const config = await team(files, { docs, slack: { channels: ["chat"] } }, { slack: { export: "export" } }).config();
  const [run, [agent]] = [startRun(config, { now: NOW }), config.agents];
  const { sections } = buildPayload(agent, await collect(agent, run), createBuilder(run, config));
  return sections.flatMap(({ shown }) => shown.filter(({ form }) => form === "whole").map(({ item }) => item.id));
}

test("nine days after an update", async () => {
  const updates = beamUpdates();
  expect(updates.length).toBeGreaterThan(0);
  const counts = {
    "The update is in the payload": 0,
    "A suggestion sets it beside the note": 0,
    "Other suggestions about the note": 0,
    "Earlier has the old value alone": 0,
  };
  for (const update of updates) {
    const { ids, restatements, files } = filesOf(update, 9);
    const shown = await shownIds(files);
    const isKept = shown.some((id) => id.endsWith(ids.update));
    const suggestions = shown.filter((id) => id.startsWith("outdated:docs:Note.md"));
    const isSuggested = suggestions.some((id) => restatements.some((turn) => id.endsWith(turn)));
    counts["Other suggestions about the note"] += suggestions.length - Number(isSuggested);
    counts["The update is in the payload"] += Number(isKept);
    counts["A suggestion sets it beside the note"] += Number(isSuggested);
    counts["Earlier has the old value alone"] += Number(!isKept && shown.includes(ids.original));
  }
  const rows = Object.entries(counts).map(
    ([name, count]) => `| ${name} | ${count} of ${updates.length} | ${Math.round((100 * count) / updates.length)}% |`,
  );
  process.stdout.write(`\n${rows.join("\n")}\n\n`);
});
