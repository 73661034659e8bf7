import fs from "node:fs";
import v8 from "node:v8";
import vm from "node:vm";
import { expect, test } from "vitest";
import { createRunner } from "../../src/jobs/schedule/daemon.ts";
import { say, slackTeam } from "../support/slack.ts";
import { HOUR, manyNotes } from "../support/team.ts";

v8.setFlagsFromString("--expose-gc");
const collectGarbage = vm.runInNewContext("gc");

test("memory, open files, logs and state stay flat over 500 daemon runs", async () => {
  const yearly = "0 0 1 1 *";
  const ops = await slackTeam([say(1, "Hello.")], {
    files: manyNotes(10),
    top: { schedule: { review: yearly, guard: yearly, brief: yearly } },
  });
  const lines = [];
  const write = (_, message) => lines.push(message);
  let now = Date.now();
  const runner = await createRunner(ops.at("agents.config.json"), {
    log: { info: write, warn: write, error: write },
    stop: new AbortController().signal,
    clock: () => now,
  });
  const measureAfter = async (from, to) => {
    for (let round = from; round < to; round++) {
      ops.write({ "vault/Round.md": `Round ${round}.` });
      ops.slack.calls = [];
      now += HOUR / 2;
      await runner.tick();
    }
    expect(ops.read("ops/memory/boot-payload.md")).toContain(`Round ${to - 1}.`);
    collectGarbage();
    // The size cache keeps a row for a week after its last use, and these runs all fall on one real day.
    const { ".boot-payload/cache/results/sizes.cache": sizes, ...state } = ops.tree(".boot-payload");
    return {
      heap: process.memoryUsage().heapUsed,
      open: fs.readdirSync("/dev/fd").length,
      logged: lines.length,
      state: JSON.stringify(state).length,
      sizes: sizes.length,
    };
  };
  const [early, late] = [await measureAfter(0, 100), await measureAfter(100, 500)];
  expect(late.logged).toBe(early.logged);
  expect(late.open).toBeLessThanOrEqual(early.open + 2);
  expect(late.state / early.state).toBeLessThan(1.005);
  expect((late.sizes - early.sizes) / 400).toBeLessThan(200);
  expect(late.heap / early.heap).toBeLessThan(1.15);
});
