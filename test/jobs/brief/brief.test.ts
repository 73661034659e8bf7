import fs from "node:fs";
import { expect, test } from "vitest";
import { brief } from "../../../src/jobs/brief/brief.ts";
import { FAULTS, refuse, reply, say, slackTeam } from "../../support/slack.ts";
import { DAY, HOUR, NOW } from "../../support/team.ts";

async function briefing(front, messages = [say(2, "Public news <!channel>.")]) {
  const channels = [
    { id: "G200", name: "board", is_private: true, messages: [say(2, "Private news.")] },
    { id: "C300", name: "random", messages: [say(2, "Not ours.")] },
  ];
  const ops = await slackTeam(messages, {
    channels,
    slack: { channels: ["ops", "G200"] },
    files: { "ops/memory/working-context/a.md": `---\n${front}\n---\nContext.` },
  });
  const posts = () => ops.slack.callsTo("chat.postMessage").map(({ channel, text }) => `${channel} ${text}`);
  return { ...ops, posts, at: async (now, options) => brief(await ops.config(), { now, ...options }) };
}

test("what is new is posted when due, once, and never our own briefing", async () => {
  const parent = say(900, "Which carrier?");
  const ops = await briefing("channels: [#ops]\nschedule: 0 * * * *\nbrief: #ops", [
    parent,
    say(2, "Public news <!channel>."),
  ]);
  expect((await ops.at(NOW, { dryRun: true })).briefings).toHaveLength(1);
  await ops.at(NOW);
  await ops.at(NOW + HOUR);
  expect(ops.posts()).toEqual([
    expect.stringMatching(/^C100 Briefing.*\n#ops: 1 new message\n.*Ada: Public news ＠channel\./),
  ]);
  ops.slack.channels[0].messages.push(reply(parent, -1.2, "Rail."));
  await ops.at(NOW + 1.5 * HOUR);
  expect(ops.posts()).toHaveLength(1);
  await ops.at(NOW + 6 * DAY);
  expect(ops.posts()[1]).toMatch(/#ops: 1 new message\n.*Ben \(on "Which carrier\?"\): Rail\./);
});

test.each([
  ["channels: [random]\nbrief: ops", [], "not among this agent's channels"],
  ["channels: [ops]\nbrief: random", [], "not among this agent's channels"],
  ["channels: [ops, board]\nbrief: ops", [expect.not.stringContaining("Private news")], "#board is private"],
  ["brief: ops", [], "needs `channels`"],
])("a file that asks for %j is refused", async (front, posts, fault) => {
  const ops = await briefing(`${front}\nschedule: "0 * * * *"`);
  expect((await ops.at(NOW)).faults).toEqual([expect.stringContaining(fault)]);
  expect(ops.posts()).toEqual(posts);
});

test("a private conversation can be briefed back to itself", async () => {
  const ops = await briefing('channels: board\nschedule: "0 * * * *"\nbrief: board');
  await ops.at(NOW);
  expect(ops.posts()).toEqual([expect.stringMatching(/^G200 [\s\S]*Private news/)]);
});

test("news outlasts a failed read, and a lost answer repeats nothing", async () => {
  const ops = await briefing('channels: ops\nschedule: "0 9 * * *"\nbrief: ops');
  ops.slack.fault = ({ method }) => (method === "conversations.history" ? refuse("not_in_channel") : undefined);
  expect((await ops.at(NOW)).faults).toHaveLength(1);
  Object.assign(ops.slack, { fault: () => undefined, afterPost: () => FAULTS.reset });
  for (const hours of [1, 2]) expect((await ops.at(NOW + hours * HOUR)).faults).toEqual([]);
  expect(ops.posts()).toEqual([expect.stringContaining("Public news")]);
});

test("neither a failing channel nor a renamed file makes a briefing repeat", async () => {
  const ops = await briefing('channels: [ops, board]\nschedule: "0 9 * * *"\nbrief: board');
  ops.slack.fault = ({ method, channel }) =>
    method === "conversations.history" && channel === "G200" ? refuse("not_in_channel") : undefined;
  await ops.at(NOW);
  ops.slack.channels[0].messages.push(say(-0.5, "Later news."));
  await ops.at(NOW + HOUR);
  expect(ops.posts()).toHaveLength(1);
  ops.slack.fault = () => undefined;
  fs.renameSync(`${ops.dir}/ops/memory/working-context/a.md`, `${ops.dir}/ops/memory/working-context/b.md`);
  await ops.at(NOW + 2 * HOUR);
  expect(ops.posts()[1]).toMatch(/#ops: 1 new message\n.*Later news[\s\S]*Private news/);
});

test.each([{ is_ext_shared: true }, { is_pending_ext_shared: true }, { is_shared: true }])(
  "a channel with %j gets its own messages and nothing from elsewhere",
  async (flags) => {
    const ops = await briefing('channels: [ops, board]\nschedule: "0 * * * *"\nbrief: board');
    await ops.compile();
    const forward = { is_share: true, author_name: "Ben", text: "Our margin." };
    Object.assign(ops.slack.channels[1], flags, { is_private: false }).messages.push(
      say(1, "See <#C100|>.", { attachments: [forward] }),
    );
    expect((await ops.at(NOW)).faults).toEqual([expect.stringContaining("#board is shared with another company")]);
    expect(ops.posts()).toEqual([
      expect.stringMatching(
        /^G200 Briefing: what is new\nThis channel: 2 new.*\n.*Private news\.\n.*See #a-channel\. \(a forwarded message\)\n/,
      ),
    ]);
  },
);

test("a direct message with someone of another company gets nothing from elsewhere", async () => {
  const ops = await briefing('channels: ops\nschedule: "0 * * * *"\nbrief: G200');
  ops.slack.users = [...ops.slack.users, { id: "U9", name: "vic", is_stranger: true }];
  Object.assign(ops.slack.channels[1], { is_im: true, user: "U9" });
  expect((await ops.at(NOW)).faults).toEqual([expect.stringContaining("@vic is shared with another company")]);
  expect(ops.posts()).toEqual([]);
});

test("a channel that only workspaces of one organisation share is briefed", async () => {
  const ops = await briefing('channels: ops\nschedule: "0 * * * *"\nbrief: board');
  Object.assign(ops.slack.channels[1], { is_shared: true, is_org_shared: true });
  await ops.at(NOW);
  expect(ops.posts()).toEqual([expect.stringContaining("Public news")]);
});

test("a waiting briefing is dropped when its channel has become shared", async () => {
  const ops = await briefing('channels: ops\nschedule: "0 9 * * *"\nbrief: board');
  ops.slack.fault = ({ method }) => (method === "chat.postMessage" ? refuse("missing_scope") : undefined);
  await ops.at(NOW);
  Object.assign(ops.slack, { fault: () => undefined, calls: [] }).channels[1].is_ext_shared = true;
  expect((await ops.at(NOW + HOUR)).faults).toEqual([expect.stringContaining("was dropped")]);
  expect([(await ops.at(NOW + 2 * HOUR)).faults, ops.posts()]).toEqual([[], []]);
});

test("doctor names the scopes that a briefing and a direct message lack, and a briefing that would be refused", async () => {
  const ops = await briefing('channels: ops\nschedule: "0 9 * * *"\nbrief: board');
  ops.configure({ slack: { channels: ["ops", "board", "@ben"] } }, ops.shared);
  ops.slack.scopes = "channels:history,channels:read,groups:history,groups:read,users:read";
  ops.slack.channels[1].is_ext_shared = true;
  const { checks } = await ops.json(["doctor"]);
  const failures = checks.filter(({ name, ok }) => name.startsWith("slack") && !ok);
  expect(failures.map(({ message, fix }) => `${message} ${fix}`)).toEqual([
    expect.stringMatching(/im:read \(for @ben\), im:history \(for @ben\), chat:write \(for ops's briefing .*a\.md\)/),
    expect.stringContaining("lacks the scope im:read"),
    expect.stringContaining("#board is shared"),
  ]);
});
