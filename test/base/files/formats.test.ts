import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { NOW, NOW_ISO, team } from "../../support/team.ts";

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
