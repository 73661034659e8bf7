import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { ARCHIVE, daily, ordersIn, storedOrders } from "../../support/archive.ts";
import { range } from "../../support/items.ts";
import { refuse, reply, say, slackTeam } from "../../support/slack.ts";
import { HOUR, NOW, section } from "../../support/team.ts";

const all = (length) => range(length, (n) => n);

/** A team whose archive holds these messages. */
async function filled(messages, options) {
  const ops = await slackTeam(messages, options);
  await ops.compile();
  const remove = (isGone) => {
    ops.slack.channels[0].messages = ops.slack.channels[0].messages.filter((message) => !isGone(message));
  };
  const distort = (method, change) => {
    ops.slack.distort = (answer, call) => (call.method === `conversations.${method}` ? change(answer) : answer);
  };
  return { ...ops, remove, distort };
}

describe("absence proves nothing", () => {
  test.each([
    ["retention ends the history", ({ messages }) => ({ ok: true, messages: messages.slice(0, 3) })],
    ["an answer is empty", () => ({ ok: true, messages: [] })],
    ["an answer has no list of messages", () => ({ ok: true })],
  ])("when %s", async (_, change) => {
    const ops = await filled(daily(30));
    ops.distort("history", change);
    expect(ordersIn((await ops.compile()).text)).toEqual(all(30));
  });

  test.each([
    ["is not found", () => ({ ok: false, error: "thread_not_found" })],
    ["comes back short", (answer) => ({ ...answer, messages: answer.messages.slice(0, 2) })],
    ["comes back without its parent", (answer) => ({ ...answer, messages: answer.messages.slice(2) })],
  ])("when a thread %s", async (_, change) => {
    const parent = say(5, "Order 0;");
    const ops = await filled([parent, ...[1, 2, 3].map((n) => reply(parent, 5 - n, `Order ${n};`))]);
    ops.distort("replies", change);
    expect(ordersIn((await ops.compile()).text)).toEqual(all(4));
  });
});

describe("a deleted message", () => {
  test.each([
    ["between two others", 4],
    ["at the newest end", 0],
  ])("%s leaves the payload and the state folder at once", async (_, order) => {
    const ops = await filled(daily(9));
    ops.remove(({ text }) => text.startsWith(`Order ${order};`));
    const { text } = await ops.compile();
    const others = all(9).filter((n) => n !== order);
    expect([ordersIn(text), ordersIn(Object.values(ops.tree(".boot-payload")).join())]).toEqual([others, others]);
  });

  test.each([5, 100, 900])("that was the only reply in a thread %i hours old leaves too", async (hours) => {
    const parent = say(hours, "Order 0;");
    const ops = await filled([parent, reply(parent, hours - 1, "Order 1;")]);
    ops.remove(({ thread_ts }) => thread_ts);
    expect([ordersIn((await ops.compile()).text), storedOrders(ops)]).toEqual([[0], [0]]);
  });

  test("whose replies stand leaves a mark", async () => {
    const parent = say(5, "Order 0;");
    const ops = await filled([parent, reply(parent, 4, "Order 1;")]);
    Object.assign(parent, { subtype: "tombstone", text: "This message was deleted." });
    expect((await ops.compile()).text).toMatch(/deleted: \(This message was deleted.\)\n.*Order 1;/);
    expect(storedOrders(ops)).toEqual([1]);
  });
});

test("many messages that vanish at once are held back, named in Status, and restored when Slack has them again", async () => {
  const messages = daily(40);
  const ops = await filled(messages, { slack: { scan: 10, messages: 10 } });
  ops.slack.channels[0].messages = [messages[0], ...messages.slice(31)];
  const { text } = await ops.compile();
  expect([ordersIn(text).length, storedOrders(ops).length]).toEqual([10, 40]);
  expect(section(text, "Status")).toContain("#ops: 30 messages vanished at once");
  expect((await ops.cli(["recall", "Order 20"])).stdout).not.toContain("Order 20;");

  ops.slack.channels[0].messages = messages;
  const restored = (await ops.compile()).text;
  expect([ordersIn(restored), restored.includes("vanished")]).toEqual([all(40), false]);
});

test("a history that ended early on the first run is read to its real end on the next", async () => {
  const ops = await slackTeam(daily(60), { slack: { scan: 10, messages: 10 } });
  ops.slack.distort = (answer, { latest }) =>
    latest < say(100).ts ? { ok: true, messages: answer.messages.slice(0, 2) } : answer;
  await ops.compile();
  expect(storedOrders(ops)).toHaveLength(11);
  ops.slack.distort = (answer) => answer;
  await ops.compile();
  expect(storedOrders(ops)).toEqual(all(60));
});

test("far beyond the scan, a late edit, reply or deletion is seen within a day", async () => {
  const [asked, quiet, regretted] = [say(900, "Which quote?"), say(880, "Which date?"), say(860, "Regretted.")];
  const answer = reply(asked, 899, "Quote 4,000.");
  const ops = await filled([asked, answer, quiet, regretted, ...daily(30)], { slack: { scan: 10, messages: 10 } });
  await ops.compile();
  answer.text = "Quote 40,000.";
  ops.slack.channels[0].messages.push(reply(quiet, 0, "On 24 June."));
  ops.remove((message) => message === regretted);
  const { text } = await ops.compile({ now: NOW + 13 * HOUR });
  expect(text.match(/Quote [\d,]+|24 June|Regretted|watched/g)).toEqual(["Quote 40,000", "24 June"]);
});

describe("a week's file that is lost, emptied or cut", () => {
  const WEEK = `${ARCHIVE}/slack/C100/2026-02-02.jsonl`;
  const DAMAGE = {
    lost: (file) => fs.rmSync(file),
    emptied: (file) => fs.truncateSync(file),
    cut: (file) => fs.writeFileSync(file, fs.readFileSync(file, "utf8").split("\n").slice(0, 3).join("\n")),
  };

  test.each(Object.keys(DAMAGE))("is read again when %s, also after a run in which Slack was down", async (how) => {
    const ops = await filled(daily(60), { slack: { scan: 10, messages: 10 } });
    await ops.compile();
    DAMAGE[how](ops.at(WEEK));
    ops.slack.fault = () => refuse("invalid_auth");
    await ops.compile();
    ops.slack.fault = () => undefined;
    expect([(await ops.compile()).stats.warnings, storedOrders(ops)]).toEqual([[], all(60)]);
  });

  test("is named in Status while Slack no longer has it, until it is restored", async () => {
    const ops = await filled(daily(60));
    const backup = ops.read(WEEK);
    DAMAGE.lost(ops.at(WEEK));
    ops.slack.channels[0].messages = daily(10);
    await ops.compile();
    expect(section((await ops.compile()).text, "Status")).toMatch(/#ops lacks 7 messages .*2026-02-02.jsonl/);
    ops.write({ [WEEK]: backup });
    expect((await ops.compile()).stats.warnings).toEqual([]);
  });
});
