import fs from "node:fs";
import { expect, test } from "vitest";
import { ARCHIVE, daily, ordersIn, setClock, storedOrders } from "../../support/archive.ts";
import { say, slackTeam } from "../../support/slack.ts";
import { DAY, NOW } from "../../support/team.ts";

const reader = (workspace, days) => ({ workspace, slack: { channels: ["ops"] }, history: { days } });

/** 40 days are archived for these agents, of which Slack then keeps only the last. */
async function filled(agents) {
  const ops = await slackTeam(daily(40));
  fs.mkdirSync(ops.at("other"));
  const compileOn = (day, those = agents) => {
    setClock(NOW + day * DAY);
    ops.write({ "agents.config.json": JSON.stringify({ ...ops.shared, timezone: "UTC", agents: those }) });
    return ops.compile({ now: undefined });
  };
  await compileOn(0);
  ops.slack.channels[0].messages = daily(1);
  return { ...ops, compileOn, kept: () => storedOrders(ops).length };
}

test("with no history.days, a message of any age stays", async () => {
  const ops = await slackTeam([say(24 * 3000, "Decided: Birch gets 12% off.")]);
  await ops.compile();
  ops.slack.channels[0].messages = [];
  expect((await ops.compile({ now: undefined })).text).toContain("12% off");
});

test("history.days erases what is older, also in a channel that its agent no longer reads, and the run says how much", async () => {
  const ops = await filled({ ops: reader("ops") });
  const { expired } = await ops.compileOn(0, { ops: reader("ops", 30) });
  expect([expired, ops.kept()]).toEqual([[{ folder: ops.at(`${ARCHIVE}/slack/C100`), messages: 9 }], 31]);
  await ops.compileOn(1, { ops: { workspace: "ops", history: { days: 15 } } });
  expect(ops.kept()).toBe(15);
});

test("history.days: 0 removes the archive, and the command says so", async () => {
  const ops = await slackTeam(daily(40));
  await ops.compile();
  ops.configure(reader("ops", 0), ops.shared);
  expect((await ops.cli(["compile"])).stderr).toContain("history.days removed 40 messages from");
  expect(storedOrders(ops)).toEqual([]);
});

test.each([0, 14])("an agent that is out of the config keeps its archive from another's limit of %i", async (days) => {
  const both = { ops: reader("ops"), other: reader("other", days) };
  const ops = await filled(both);
  await ops.compileOn(0, { other: both.other });
  await ops.compileOn(1, { other: { ...both.other, slack: {} } });
  fs.rmSync(ops.at(`${ARCHIVE}/slack/C100/progress.json`));
  await ops.compileOn(2, { other: both.other });
  const { payloads } = await ops.compileOn(3);
  expect(payloads.map(({ text }) => ordersIn(text).length)).toEqual([40, days === 0 ? 5 : 12]);
});

test("an agent that is renamed can still set a limit", async () => {
  const ops = await filled({ ops: reader("ops") });
  await ops.compileOn(0, { shop: reader("ops", 20) });
  expect(ops.kept()).toBe(21);
});

test("a clock that has jumped erases nothing, however often it is asked", async () => {
  const ops = await filled({ ops: reader("ops", 39) });
  for (const day of [730, 731, 732, 3000, -400, 730]) await ops.compileOn(day);
  expect(ops.kept()).toBe(40);
});

test("a clock that is pinned to the future erases nothing", async () => {
  const ops = await filled({ ops: reader("ops", 39) });
  await ops.compile({ now: NOW + 900 * DAY });
  expect(ops.kept()).toBe(40);
});

test("after a machine was off for weeks, the limit applies again once the clock has run for a week", async () => {
  const ops = await filled({ ops: reader("ops", 39) });
  const kept = [];
  for (const day of [20, 26, 27, 28]) {
    await ops.compileOn(day);
    kept.push(ops.kept());
  }
  expect(kept).toEqual([40, 40, 13, 12]);
});
