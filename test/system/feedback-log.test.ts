import { expect, test } from "vitest";
import { run, team } from "../support/team.ts";

const LOG = "ops/memory/feedback-log.jsonl";
const args = ["--type", "self_correction", "--summary", "Check the date first."];

test("50 long entries at once all land whole, after a torn line", async () => {
  const ops = team({ [LOG]: '{"v":1,"id":"torn","ts":"2026-' });
  const calls = Array.from({ length: 50 }, (_, n) =>
    run("feedback-log", [...args, "--workspace", ops.at("ops"), "--detail", `${n} `.repeat(20_000)]),
  );
  const ids = (await Promise.all(calls)).map(({ stdout }) => stdout.trim());
  const lines = ops.read(LOG).split("\n").slice(1).filter(Boolean);
  expect(lines.map((line) => JSON.parse(line).id).sort()).toEqual(ids.sort());
});
