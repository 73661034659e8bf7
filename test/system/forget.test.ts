import fs from "node:fs";
import { expect, test } from "vitest";
import { forgetWords } from "../../src/jobs/forget/forget.ts";
import { filesHolding, SECRET, withSecret } from "../support/forget.ts";
import { NOW, NOW_ISO, preloading, scratch } from "../support/team.ts";

test("a kill at any step of forget loses nothing else, and a second run finishes it", {
  timeout: 600_000,
}, async () => {
  const ops = await withSecret();
  const saved = scratch();
  const folders = [".boot-payload", "inbox", "ops", "sales"];
  for (const folder of folders) fs.cpSync(ops.at(folder), `${saved}/${folder}`, { recursive: true });
  const finish = async () => {
    await forgetWords(await ops.config(), { words: SECRET, now: NOW });
    const { text, stats } = await ops.compile();
    return [filesHolding(ops), text, stats.stale];
  };
  const whole = await finish();
  let [step, unfinished] = [0, 0];
  // Each file takes five or six steps.
  for (; ; step += 4) {
    for (const folder of folders) {
      fs.rmSync(ops.at(folder), { recursive: true });
      fs.cpSync(`${saved}/${folder}`, ops.at(folder), { recursive: true });
    }
    const env = { ...preloading("kill-at-step.cjs"), KILL_IN: ops.dir, KILL_AT: String(step) };
    if ((await ops.cli(["forget", SECRET, "--yes", "--now", NOW_ISO], { env })).signal !== "SIGKILL") break;
    if ((await ops.cli(["status", "--now", NOW_ISO])).stdout.includes("did not finish")) unfinished++;
    expect(await finish(), `step ${step}`).toEqual(whole);
  }
  expect([step > 30, unfinished > 10]).toEqual([true, true]);
});
