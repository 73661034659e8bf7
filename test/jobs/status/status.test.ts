import fs from "node:fs";
import { expect, test } from "vitest";
import { DAY, HOUR, manyNotes, NOW, prose, team } from "../../support/team.ts";

test("status passes a fresh payload, and fails an overdue or stale one", async () => {
  const ops = team({ "vault/A.md": "A." });
  const { stats } = await ops.compile();
  expect((await ops.json(["status", "--now", "2026-03-12T12:10Z"])).agents).toMatchObject([
    {
      agent: "ops",
      ok: true,
      ageSeconds: 600,
      tokens: stats.tokens,
      lastRun: "2026-03-12T12:00:00.000Z",
      nextRun: "2026-03-12T12:30:00.000Z",
    },
  ]);
  const at = (now) => ops.cli(["status", "--now", now]);
  expect((await at("2026-03-12T12:10Z")).code).toBe(0);
  expect(await at("2026-03-12T14:00Z")).toMatchObject({ code: 1, stdout: expect.stringContaining("2 h old") });
  fs.rmSync(ops.at("vault"), { recursive: true });
  await ops.compile();
  expect(await at("2026-03-12T12:10Z")).toMatchObject({ code: 1, stdout: expect.stringContaining("stale: docs") });
});

test("diff shows what came, went and changed, since the last payload or since a time", async () => {
  const ops = team({ "vault/A.md": "One.\nSame.", "vault/B.md": "Shy." });
  await ops.compile();
  ops.write({ "vault/A.md": "Two.\nSame.", "vault/B.md": "---\nprivate: true\n---\nShy." });
  await ops.compile({ now: NOW + HOUR });
  ops.write({ "vault/C.md": "New." });
  for (const hours of [2, 3]) await ops.compile({ now: NOW + hours * HOUR });
  const added = [{ id: "docs:C.md", lines: ["+ ### C.md", "+ New."] }];
  expect(await ops.json(["diff", "--agent", "ops"])).toMatchObject({ added, removed: [], changed: [] });
  expect(await ops.json(["diff", "--agent", "ops", "--at", "2026-03-12 12:59"])).toMatchObject({
    added,
    removed: [{ id: "docs:B.md", lines: [] }],
    changed: [{ id: "docs:A.md", lines: ["- One.", "+ Two."] }],
  });
  expect(await ops.cli(["diff", "--agent", "ops", "--at", "2026-01-01"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("oldest"),
  });
});

test("history keeps at most 60 payloads and 180 days", async () => {
  const ops = team();
  const kept = () => Object.keys(ops.tree(".boot-payload/history")).length - 1;
  for (let day = 0; day < 65; day++) await ops.compile({ now: NOW + day * DAY });
  expect(kept()).toBe(60);
  await ops.compile({ now: NOW + 243 * DAY });
  expect(kept()).toBe(3);
});

test("diff sees a change in an embedded passage", async () => {
  const big = (days) => `${prose(1, 5000)}\n\n## Terms\nPay in ${days} days.`;
  const ops = team(
    { "vault/Host.md": "![[Big#Terms]]", "vault/Big.md": big(30) },
    { budget: { tokens: 2000 }, docs: [{ root: "vault", pin: ["Host.md"] }] },
  );
  await ops.compile();
  ops.write({ "vault/Big.md": big(14) });
  await ops.compile({ now: NOW + HOUR });
  expect((await ops.json(["diff", "--agent", "ops"])).changed).toMatchObject([
    { id: "docs:Big.md#Terms", lines: ["- Pay in 30 days.", "+ Pay in 14 days."] },
  ]);
});

test("with no daemon or timer, status promises no next run", async () => {
  const ops = team({ "vault/A.md": "A." });
  await ops.compile();
  const { code, stdout } = await ops.cli(["status", "--now", "2026-03-12T12:10Z", "--html", "page.html"]);
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/^ops {2}fresh .*\n.*, not scheduled\n[\s\S]*schedule install/),
  ]);
  expect(stdout + ops.read("page.html")).not.toMatch(/next run|12:30|healthy/);
});

test("the page shows the folders, the tasks, and what was left out and why", async () => {
  const notes = { ...manyNotes(40), "vault/Empty.md": "", "vault/Jobs.md": "- [ ] Order <flour> 📅 2026-03-13" };
  const ops = team(notes, { budget: { tokens: 4000 } });
  await ops.compile();
  await ops.cli(["status", "--html", "page.html"]);
  for (const part of [
    /<td>Folder \d\/</,
    /Tasks \(1\).*Order &lt;flour&gt;/,
    /items were only named/,
    /1 empty note<.*docs:Empty.md/,
  ])
    expect(ops.read("page.html")).toMatch(part);
});
