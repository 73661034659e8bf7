import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { isUntouched } from "../../../src/jobs/wiki/stamp.ts";
import { NOW, NOW_ISO, team } from "../../support/team.ts";
import { wikiTeam } from "../../support/wiki.ts";

test("what version 1 stored still opens whole; the invented files in v1/ may never change", async () => {
  const ops = team({ "ops/AGENTS.md": "Never ask.\n" }, {}, { stateDir: "state" });
  fs.cpSync(path.join(import.meta.dirname, "v1"), ops.dir, { recursive: true });
  expect((await ops.json(["status", "--now", NOW_ISO])).jobs).toMatchObject([
    { job: "review", lastRun: "2026-03-12T12:00:00.000Z" },
  ]);
  expect((await ops.json(["review", "--now", NOW_ISO])).proposed).toEqual([]);
  expect((await ops.json(["guard", "check"])).drift).toMatchObject([{ diff: ["- Ask first.", "+ Never ask."] }]);
  expect((await ops.json(["inbox", "list"])).items).toMatchObject([{ id: "a", text: "Waiting." }]);
  expect((await ops.json(["wiki", "status", "w"])).pending).toEqual([]);
  expect((await ops.compile({ now: NOW + 86_400_000 })).text).toContain("[fb_1]: Be brief.");
  expect((await ops.json(["diff", "--agent", "ops"])).changed).toContainEqual(
    expect.objectContaining({ id: "status" }),
  );
});

test("a wiki that version 1 built keeps its claims and its rejections, and its pages count as untouched", async () => {
  const wiki = await wikiTeam();
  fs.cpSync(path.join(import.meta.dirname, "v1/built"), wiki.root, { recursive: true });
  const { approved } = await wiki.build({ approve: true });
  expect([wiki.asked.claims, approved.held, wiki.findings()]).toEqual([[], [], []]);
  expect([wiki.asked.prose.join(), isUntouched(wiki.page("Kiln"))]).toEqual([
    expect.stringContaining("Too short."),
    true,
  ]);
});
