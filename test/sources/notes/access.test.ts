import fs from "node:fs";
import { expect, test } from "vitest";
import { gatherKnowledge } from "../../../src/jobs/recall/knowledge.ts";
import { count, NOW, team } from "../../support/team.ts";

const FILES = {
  "vault/2026-03-12.md": "Open. ![[Deal]] ![[2026-03-12-stranger]]",
  "vault/sales/memory/2026-03-12.md": "Theirs daily.",
  "vault/sales/memory/clients/deep/Deal.md": "Theirs deep.",
  "vault/sales/memory/clients/2026-03-11.md": "Theirs dated.",
  "vault/post/2026-03-12-stranger.md": "---\nchannel: email\n---\nTheirs mail.",
};
const TOP = {
  inbox: { dir: "vault/post" },
  agents: { sales: { workspace: "vault/sales", docs: [{ root: "vault" }], inbox: {} } },
};
const theirs = (text) => (text.match(/Theirs \w+/g) ?? []).sort();

test.each([
  ["a docs root around them", { docs: [{ root: "vault", pin: ["sales/memory/clients/deep/Deal.md"] }] }],
  ["their workspace as a docs root", { docs: [{ root: "vault/sales" }] }],
  ["a journal around them", { docs: [], dailyNotes: { dirs: ["vault"] } }],
  ["a journal inside them", { docs: [], dailyNotes: { dirs: ["vault/sales/memory", "vault/post"] } }],
  ["links that may be followed", { docs: [{ root: "linked", followSymlinks: true }], followSymlinks: true }],
])("another agent's memory and the inbox do not come through %s", async (_, agent) => {
  const ops = team({ ...FILES, "linked/A.md": "A.", "ops/memory/working-context/a.md": "A." }, agent, TOP);
  for (const folder of ["vault", "linked", "ops/memory/working-context"]) {
    fs.symlinkSync(ops.at("vault/sales/memory/clients/deep/Deal.md"), ops.at(`${folder}/File.md`));
    fs.symlinkSync(ops.at("vault/sales/memory/clients"), ops.at(`${folder}/Folder`));
  }
  const { text, stats, payloads } = await ops.compile();
  const config = await ops.config();
  const recalled = (await gatherKnowledge(config, config.agents[0], NOW)).recall("theirs").text;
  expect(theirs(text + recalled)).toEqual([]);
  expect(JSON.stringify(stats)).not.toMatch(/clients|stranger/);
  expect(new Set(theirs(payloads[1].text))).toEqual(
    new Set(["Theirs daily", "Theirs dated", "Theirs deep", "Theirs mail"]),
  );

  // The owner's notes are in the same cache, which stands in for a vault that is gone.
  fs.renameSync(ops.at("vault"), ops.at("away"));
  expect(theirs((await ops.compile()).text)).toEqual([]);
});

test.each([
  ["vault/sales/memory", ["Theirs daily", "Theirs dated", "Theirs deep"]],
  ["vault/sales/memory/clients/deep", ["Theirs deep"]],
  ["vault/post", ["Theirs mail"]],
])("the docs root %s shares that folder and no more", async (root, shared) => {
  expect(theirs((await team(FILES, { docs: [{ root }], dailyNotes: { dirs: [] } }, TOP).compile()).text)).toEqual(
    shared,
  );
});

test("an agent's own daily note comes once, though a journal lies around it", async () => {
  const ops = team(
    { "vault/ops/memory/2026-03-12.md": "Mine.", "vault/ops/memory/log/2026-03-12.md": "Deeper." },
    { workspace: "vault/ops", dailyNotes: { dirs: ["vault"] } },
  );
  const { text } = await ops.compile();
  expect([count(text, "Mine."), count(text, "Deeper.")]).toEqual([1, 1]);
});
