import { createEmulator } from "emulate";
import { zipSync } from "fflate";
import { expect, onTestFinished, test } from "vitest";
import { FAULTS, refuse, reply, say, slackTeam, TOKEN, USERS } from "../../support/slack.ts";
import { count, HOUR, NOW, section, team } from "../../support/team.ts";

const chatter = (length, from = 1) => Array.from({ length }, (_, n) => say(from + n / 100, `chat ${n};`));
const anHoursWait = (response) => response.writeHead(429, { "retry-after": "3600" }).end();
const old = say(900, "Which carrier?");
const story = () => [
  old,
  reply(old, 2, "Rail, says <@U1>.", { reactions: [{ name: "+1", users: ["U1"], count: 1 }] }),
  say(5, "Morning.", { edited: {} }),
  say(4, "joined", { subtype: "channel_join" }),
];

test("a new reply brings back its old parent, with its date", async () => {
  expect(section((await (await slackTeam(story())).compile()).text, "Slack")).toBe(
    "## Slack\n\n### #ops (external)\n\n#### 2026-02-03 Tuesday\n\n00:00 Ada: Which carrier?\n  ↳ 2026-03-12 10:00 Ben: Rail, says ＠Ada. [:+1: Ada]\n\n" +
      "#### 2026-03-12 Thursday\n\n07:00 Ada: Morning. (edited)\n\n",
  );
});

test("a thread is followed past the scan: through a broadcast, or because it is known", async () => {
  const other = say(800, "Which bank?");
  const ops = await slackTeam([old, reply(old, 100, "Thinking."), other], { slack: { messages: 5, scan: 10 } });
  await ops.compile();
  ops.slack.channels[0].messages.push(
    ...chatter(30),
    reply(old, 0.5, "Rail."),
    reply(other, 0.4, "Quiet."),
    reply(other, 0.3, "Loud.", { subtype: "thread_broadcast" }),
  );
  const { text } = await ops.compile();
  expect(["Which carrier?", "Rail.", "Which bank?", "Quiet.", "Loud."].map((part) => count(text, part))).toEqual([
    1, 1, 1, 1, 1,
  ]);
});

test("a written `messages` or `threadHours` keeps nothing out, and the channel says what Slack withholds", async () => {
  const quiet = say(100, "Settled?");
  const ops = await slackTeam([...chatter(2), quiet, reply(quiet, 99, "Yes."), ...chatter(4, 110)], {
    slack: { messages: 3, threadHours: 48 },
  });
  ops.slack.limited = true;
  expect(section((await ops.compile()).text, "Slack")).toMatch(/withholds[\s\S]*chat 3;[\s\S]*Settled\?\n.*Yes\./);
});

test("private channels and direct messages are found by name or id, in any case", async () => {
  const channels = [
    { id: "G200", name: "board", is_private: true, messages: [say(1, "In private.")] },
    { id: "D300", is_im: true, user: "U2", messages: [say(1, "Direct.")] },
    { id: "G400", name: "mpdm-ada--ben-1", is_mpim: true, messages: [say(1, "Group.")] },
  ];
  const { text, stats } = await (
    await slackTeam([], { channels, slack: { channels: ["#Board", "@ben", "G400", "bord"] } })
  ).compile();
  expect(text).toMatch(/In private[\s\S]*Group[\s\S]*Direct/);
  expect(stats.stale).toEqual([
    { source: "slack:bord", since: null, message: expect.stringContaining('Did you mean "#board"?') },
  ]);
});

test("an export, as a folder or a .zip, with or without users.json, gives the API's text", async () => {
  const expected = section((await (await slackTeam(story())).compile()).text, "Slack");
  const files = (messages, more) => ({
    "x/channels.json": '\uFEFF[{"id":"C100","name":"ops"}]',
    "x/ops/2026-03-12.json": JSON.stringify(messages),
    ...more,
  });
  const withUsers = files(story(), { "x/users.json": JSON.stringify(USERS) });
  const withProfiles = files(
    story().map((message) => ({ ...message, user_profile: { real_name: message.user === "U1" ? "Ada" : "Ben" } })),
  );
  const zipped = {
    "x.zip": zipSync(Object.fromEntries(Object.entries(withUsers).map(([name, text]) => [name, Buffer.from(text)]))),
  };
  for (const [tree, place] of [
    [withUsers, "x"],
    [withProfiles, "x"],
    [zipped, "x.zip"],
  ]) {
    const { text } = await team(tree, { slack: { channels: ["ops"] } }, { slack: { export: place } }).compile();
    expect(section(text, "Slack")).toBe(expected);
  }
  const damaged = await team(
    { ...withUsers, "x/ops/2026-03-11.json": "[{" },
    { slack: { channels: ["ops"] } },
    { slack: { export: "x" } },
  ).compile();
  expect([section(damaged.text, "Slack"), damaged.stats.warnings[0].path, damaged.code]).toEqual([
    expected,
    "ops/2026-03-11.json",
    0,
  ]);
});

test("shared channels are fetched once, nine calls at a time, and names only on the first run", async () => {
  const channels = Array.from({ length: 15 }, (_, n) => ({ id: `C2${n}0`, name: `c${n}`, messages: story() }));
  const slack = { channels: channels.map(({ name }) => name) };
  const ops = await slackTeam([], {
    channels,
    slack,
    top: { agents: { sales: { workspace: "sales", slack: { channels: ["C200", "c1"] } } } },
  });
  ops.slack.holdHistoryUntil = 9;
  await ops.compile();
  expect(ops.slack.busiest).toBe(9);
  expect(
    ["conversations.history", "conversations.replies", "users.info"].map((method) => ops.slack.callsTo(method).length),
  ).toEqual([15, 15, 2]);
  ops.slack.calls = [];
  await ops.compile({ now: NOW + HOUR });
  expect(ops.slack.calls).toHaveLength(30);
});

test.each(Object.keys(FAULTS))("%s is retried", async (name) => {
  const ops = await slackTeam(story());
  ops.slack.fault = ({ method }) => (ops.slack.callsTo(method).length === 1 ? FAULTS[name] : undefined);
  expect(await ops.compile()).toMatchObject({ code: 0, text: expect.stringContaining("Ben: Rail") });
});

test.each([
  ["hangs", () => {}],
  ["asks for an hour's wait", anHoursWait],
])("a channel that %s falls back to its last good copy, and costs nothing else", async (_, fault) => {
  const ops = await slackTeam(story(), { files: { "vault/A.md": "Old note." } });
  await ops.compile();
  ops.setDeadline(0.2);
  ops.write({ "vault/A.md": "Fresh note." });
  ops.slack.fault = () => fault;
  const { text, stats, code } = await ops.compile({ now: NOW + 100 * HOUR });
  expect(text).toMatch(/Fresh note[\s\S]*Stale since 2026-03-12 12:00[\s\S]*Ben: Rail[\s\S]*STALE: slack:ops/);
  expect([code, stats.stale[0].since]).toEqual([3, "2026-03-12T12:00:00.000Z"]);
  ops.setDeadline(100);
  ops.slack.fault = () => undefined;
  ops.slack.channels[0].messages.push(say(1, "Back again."));
  expect(await ops.compile()).toMatchObject({ code: 0, text: expect.stringContaining("Back again.") });
});

test("a failing thread keeps its old replies while the channel stays fresh", async () => {
  const ops = await slackTeam(story());
  await ops.compile();
  ops.slack.channels[0].messages.push(say(0.1, "Fresh."));
  ops.slack.fault = ({ method }) => (method === "conversations.replies" ? anHoursWait : undefined);
  expect(await ops.compile()).toMatchObject({
    code: 3,
    text: expect.stringMatching(/Ben: Rail[\s\S]*Fresh\.[\s\S]*1 thread could not be read/),
  });
});

test("a throttled app gets what is shown before the deep scan, and is told why", async () => {
  const channels = [{ id: "C200", name: "sales", messages: chatter(200) }];
  const ops = await slackTeam(chatter(200), { channels, slack: { channels: ["ops", "sales"], messages: 20 } });
  ops.slack.pageSize = 15;
  ops.slack.fault = () => (ops.slack.callsTo("conversations.history").length > 4 ? anHoursWait : undefined);
  const { text, code } = await ops.compile();
  expect([count(text, "chat 19;"), code]).toEqual([2, 0]);
  expect(text).toContain("15 messages a page");
});

test.each([
  [refuse("not_in_channel"), "/invite"],
  [refuse("missing_scope", { needed: "channels:history" }), "lacks the scope channels:history"],
  [refuse("invalid_auth"), "into SLACK_BOT_TOKEN"],
  [refuse("token_revoked"), "revoked. Reinstall"],
  [undefined, "SLACK_BOT_TOKEN is not set"],
])("a refusal comes with its fix (%#)", async (fault, fix) => {
  const ops = await slackTeam([], { files: fault ? {} : { ".env": "" } });
  ops.slack.fault = () => fault;
  const { code, stdout, stderr } = await ops.cli(["compile", "--stdout"]);
  expect([code, stdout.includes(fix), stderr.includes(fix), (stdout + stderr).includes(TOKEN)]).toEqual([
    3,
    true,
    true,
    false,
  ]);
});

test("the real client reads a thread from an emulator that we did not write", async () => {
  const seed = {
    slack: {
      users: [{ name: "ada", real_name: "Ada" }],
      channels: [{ name: "ops" }],
      tokens: [{ token: TOKEN, user: "ada" }],
    },
  };
  const emulator = await createEmulator({ service: "slack", port: 0, hostname: "127.0.0.1", seed });
  onTestFinished(() => emulator.close());
  const apiUrl = `http://127.0.0.1:${new URL(emulator.url).port}/api/`;
  const post = async (fields) =>
    (
      await fetch(`${apiUrl}chat.postMessage`, {
        method: "POST",
        headers: { authorization: `Bearer ${TOKEN}` },
        body: new URLSearchParams({ channel: "ops", ...fields }),
      })
    ).json();
  await post({ text: "Rail.", thread_ts: (await post({ text: "Which carrier?" })).ts });
  const { text, code } = await team(
    { ".env": `SLACK_BOT_TOKEN=${TOKEN}` },
    { slack: { channels: ["ops"] } },
    { slack: { apiUrl } },
  ).compile({ now: undefined });
  expect(text).toMatch(/ada: Which carrier\?\n {2}↳ .* ada: Rail\./i);
  expect(code).toBe(0);
});
