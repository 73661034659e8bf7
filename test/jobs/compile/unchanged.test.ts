import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, test, vi } from "vitest";
import * as neutralise from "../../../src/clean/neutralise.ts";
import { readHistory } from "../../../src/jobs/compile/history.ts";
import { readOutdated } from "../../../src/jobs/compile/outdated.ts";
import { exportTeam } from "../../support/export.ts";
import { DAY, entry, HOUR, jsonl, NOW, section, team } from "../../support/team.ts";

const PAYLOAD = "ops/memory/boot-payload.md";
const LAST = ".boot-payload/cache/last/ops.cache";
const message = (time, text) => ({ ts: (time / 1000).toFixed(6), user: "U1", text });

/** A team whose compiles have come to rest, and a way to tell whether the next one builds the payload. */
async function settled() {
  const ops = exportTeam([message(NOW - DAY, "The Harbor kickoff moved to 23 March.")], {
    files: { "vault/Harbor.md": "The Harbor kickoff is on 16 March.", "vault/Other.md": "Tea is at four." },
  });
  const old = new Date(NOW - 9 * DAY);
  for (const note of ["Harbor", "Other"]) fs.utimesSync(ops.at(`vault/${note}.md`), old, old);
  await ops.compile();
  const first = await ops.compile();
  async function again(options = {}) {
    const { ino } = fs.statSync(ops.at(LAST));
    const result = await ops.compile({ now: NOW + HOUR, ...options });
    return { ...result, wasBuilt: fs.statSync(ops.at(LAST)).ino !== ino };
  }
  return { ops, first, again };
}

test("with nothing changed the payload is not built again, and its stats are of this run", async () => {
  const { ops, first, again } = await settled();
  const { wasBuilt, text, stats } = await again();
  expect([wasBuilt, text]).toEqual([false, first.text]);
  expect(stats).toEqual({
    ...first.stats,
    compiledAt: "2026-03-12T13:00:00.000Z",
    overdueAt: "2026-03-12T14:00:00.000Z",
    durationMs: stats.durationMs,
  });
  expect(readHistory(ops.at(".boot-payload"), "ops").lastRun.at).toBe(NOW + HOUR);
});

test.each([
  ["a note", (ops) => ops.write({ "vault/Other.md": "Tea is at five." }), {}, "Tea is at five."],
  ["a message", (ops) => ops.post([message(NOW, "Lunch is here.")]), {}, "Lunch is here."],
  [
    "feedback",
    (ops) => ops.write({ "ops/memory/feedback-log.jsonl": jsonl(entry("a", "Be brief.")) }),
    {},
    "Be brief.",
  ],
  ["the config", (ops) => ops.configure({ role: "Harbor master" }), {}, "Harbor master"],
  ["the day", () => {}, { now: NOW + DAY }, "Today is 2026-03-13"],
])("a change of %s shows at once", async (_, change, options, expected) => {
  const { ops, again } = await settled();
  change(ops);
  expect((await again(options)).text).toContain(expected);
});

const touch = (ops, file, time) => fs.utimesSync(ops.at(file), new Date(time), new Date(time));
function commit(ops) {
  const env = { PATH: process.env.PATH, GIT_COMMITTER_DATE: new Date(NOW - DAY).toISOString() };
  for (const args of ["init", "add .", "-c user.name=A -c user.email=a@example.com commit -m Notes"])
    execFileSync("git", args.split(" "), { cwd: ops.at("vault"), env, stdio: "ignore" });
}

test.each([
  ["a note's time", (ops) => touch(ops, "vault/Other.md", NOW - HOUR)],
  [
    "a note's properties",
    (ops) => {
      ops.write({ "vault/Other.md": "---\npriority: high\n---\nTea is at four." });
      touch(ops, "vault/Other.md", NOW - 9 * DAY);
    },
  ],
  ["the vault's history", commit],
  ["the vault's settings", (ops) => ops.write({ "vault/.obsidian/daily-notes.json": '{"format":"DD.MM.YYYY"}' })],
])("a change of nothing but %s has the payload built again", async (_, change) => {
  const { ops, again } = await settled();
  expect((await again()).wasBuilt).toBe(false);
  change(ops);
  expect((await again()).wasBuilt).toBe(true);
  expect((await again()).wasBuilt).toBe(false);
});

test("an edit shows in either of two notes whose names are redacted alike", async () => {
  const { ops, again } = await settled();
  const files = ["a", "b"].map((letter) => `vault/ghp_${letter.repeat(36)}.md`);
  ops.write({ [files[0]]: "First.", [files[1]]: "Second." });
  for (const file of files) touch(ops, file, NOW - 9 * DAY);
  await again();
  for (const [place, file] of files.entries()) {
    ops.write({ [file]: `Edit ${place}.` });
    touch(ops, file, NOW - 9 * DAY);
    expect((await again()).text).toContain(`Edit ${place}.`);
  }
});

test("a light payload does not stand in for a whole one", async () => {
  const { first, again } = await settled();
  expect(section((await again({ light: true })).text, "Slack")).toBe("");
  expect((await again()).text).toBe(first.text);
});

test("what a compile wrote is put back when it was edited or deleted", async () => {
  const { ops, first, again } = await settled();
  const state = ops.at(".boot-payload");
  ops.write({ [PAYLOAD]: "Forged." });
  await again();
  expect(ops.read(PAYLOAD)).toBe(first.text);
  fs.rmSync(`${state}/outdated`, { recursive: true });
  await again();
  expect(readOutdated(state, "ops")).toHaveLength(1);
  fs.rmSync(`${state}/history`, { recursive: true });
  await again();
  expect(readHistory(state, "ops").payloads).toHaveLength(1);
});

test("after an edit, the other notes' blocks are taken from the last payload, unless that was changed", async () => {
  const { ops, first, again } = await settled();
  const cleaned = vi.spyOn(neutralise, "neutraliseDocument");
  const wasCleaned = (words) => cleaned.mock.calls.some(([text]) => text.includes(words));
  ops.write({ "vault/Other.md": "Tea is at five." });
  expect((await again()).text).toBe(first.text.replace("four", "five"));
  expect([wasCleaned("Tea"), wasCleaned("kickoff")]).toEqual([true, false]);
  ops.write({ "vault/Other.md": "Tea is at four.", [PAYLOAD]: ops.read(PAYLOAD).replaceAll("16 March", "17 March") });
  expect((await again()).text).toBe(first.text);
});

test("a note that is dated after the clock keeps the payload from being reused", async () => {
  const { ops, again } = await settled();
  const ahead = new Date(NOW + 5 * HOUR);
  fs.utimesSync(ops.at("vault/Other.md"), ahead, ahead);
  await again();
  expect((await again({ now: NOW + 2 * HOUR })).wasBuilt).toBe(true);
});

test("an agent that leaves the config leaves no record of its last compile", async () => {
  const ops = team({}, {}, { agents: { sales: { workspace: "sales" } } });
  await ops.compile();
  ops.configure();
  await ops.compile();
  expect(fs.readdirSync(ops.at(".boot-payload/cache/last"))).toEqual(["ops.cache"]);
});
