import fs from "node:fs";
import { expect, test } from "vitest";
import { FEEDBACK_TYPES } from "../../src/sources/feedback/entry.ts";
import { run, team } from "../support/team.ts";

const LOG = "ops/memory/feedback-log.jsonl";
const args = ["--type", "self_correction", "--summary", "- Check the date first."];

test.each([
  ["--workspace", (ops) => [["--workspace", ops.at("ops")], {}]],
  ["--agent", (ops) => [["--agent", "ops"], { cwd: ops.dir }]],
  ["the environment", (ops) => [[], { env: { BOOT_PAYLOAD_WORKSPACE: ops.at("ops") } }]],
  ["the current folder", (ops) => [[], { cwd: ops.at("ops/work") }]],
])("it finds the log by %s, appends one line and prints its id", async (_, how) => {
  const ops = team({ "ops/memory/MEMORY.md": "", "ops/work/x": "" });
  const [flags, options] = how(ops);
  const { stdout } = await run("feedback-log", [...args, ...flags], options);
  expect(JSON.parse(ops.read(LOG))).toMatchObject({
    v: 1,
    id: stdout.trim(),
    agent: "ops",
    summary: "- Check the date first.",
  });
});

test("a wrong type lists the six, and vague wording is refused", async () => {
  const ops = team();
  const wrong = await run("feedback-log", ["--workspace", ops.at("ops"), "--type", "oops", "--summary", "x"]);
  expect(wrong.code).toBe(2);
  for (const type of FEEDBACK_TYPES) expect(wrong.stderr).toContain(type);
  expect((await run("feedback-log", [...args, "--workspace", ops.at("ops"), "--replaces", "40"])).code).toBe(2);
  expect(ops.has(LOG)).toBe(false);
});

test("an entry added to a UTF-16 log can be read back", async () => {
  const ops = team({ [LOG]: Buffer.from('\uFEFF{"ts":"2026-03-11","summary":"Größe first."}\r\n', "utf16le") });
  await run("feedback-log", [...args, "--workspace", ops.at("ops"), "--now", "2026-03-12T08:00:00Z"]);
  expect((await ops.compile()).text).toMatch(/Größe first[\s\S]*Check the date first/);
});

test("it does not write through a link that leaves the workspace", async () => {
  const ops = team({ "outside.txt": "mine", "ops/memory/MEMORY.md": "" });
  fs.symlinkSync(ops.at("outside.txt"), ops.at(LOG));
  expect((await run("feedback-log", [...args, "--workspace", ops.at("ops")])).code).toBe(1);
  expect(ops.read("outside.txt")).toBe("mine");
});
