import fs from "node:fs";
import { expect, test } from "vitest";
import { pointingAt, reviewed } from "../support/review.ts";
import { say } from "../support/slack.ts";
import { NOW_ISO, preloading, scratch } from "../support/team.ts";

test("a kill at any step of a review leaves a ledger that opens, and the next review completes it", async () => {
  const messages = [say(9, "The van is red."), say(8, "The van is green. Bo has the keys."), say(7, "Lunch?")];
  const ops = await reviewed({ messages });
  ops.mock.answer = pointingAt(
    { subject: "van", quote: "The van is red." },
    { subject: "van", quote: "The van is green.", old: "The van is red." },
    { subject: "keys", quote: "Bo has the keys." },
  );
  await ops.compile();
  const saved = scratch();
  fs.cpSync(ops.at(".boot-payload"), saved, { recursive: true });
  let step = 0;
  for (; ; step++) {
    fs.rmSync(ops.at(".boot-payload"), { recursive: true });
    fs.cpSync(saved, ops.at(".boot-payload"), { recursive: true });
    const env = { ...preloading("kill-at-step.cjs"), KILL_IN: ops.at(".boot-payload/facts"), KILL_AT: String(step) };
    if ((await ops.cli(["review", "--now", NOW_ISO], { env })).signal !== "SIGKILL") break;
    expect((await ops.compile()).stats.warnings, `step ${step}`).toEqual([]);
    await ops.review();
    expect(
      (await ops.facts()).map(({ quote }) => quote),
      `step ${step}`,
    ).toEqual(["Bo has the keys.", "The van is green."]);
  }
  expect(step).toBeGreaterThan(8);
});
