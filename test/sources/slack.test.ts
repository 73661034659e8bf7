import { createEmulator } from "emulate";
import fc from "fast-check";
import { zipSync } from "fflate";
import { expect, onTestFinished, test } from "vitest";
import { messageText } from "../../src/sources/slack/format.ts";
import { FAULTS, refuse, reply, say, slackTeam, TOKEN, tsAt, USERS } from "../support/slack.ts";
import { count, HOUR, manyNotes, NOW, prose, section, team } from "../support/team.ts";

const chatter = (length, from = 1) => Array.from({ length }, (_, n) => say(from + n / 100, `chat ${n};`));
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

test("for any history, page size and passing faults, every reply of the window appears once", async () => {
  const thread = fc.record({
    age: fc.integer({ min: 50, max: 3000 }),
    replies: fc.array(fc.record({ age: fc.integer({ min: 0, max: 49 }), broadcast: fc.boolean() }), { maxLength: 7 }),
  });
  const ops = await slackTeam([], { slack: { messages: 5 } });
  const faults = fc.array(fc.option(fc.constantFrom(...Object.values(FAULTS)), { freq: 2, nil: undefined }), {
    maxLength: 4,
  });
  const property = fc.asyncProperty(
    fc.array(thread, { maxLength: 25, size: "max" }),
    fc.integer({ min: 1, max: 30 }),
    fc.boolean(),
    faults,
    async (threads, pageSize, latestReply, script) => {
      const messages = threads.flatMap(({ age, replies }, t) => {
        const parent = say(age, `parent ${t};`, { ts: tsAt(age, t) });
        return [
          parent,
          ...replies.map(({ age, broadcast }, r) =>
            reply(parent, age, `reply ${t}-${r};`, {
              ts: tsAt(age, 100 + t * 10 + r),
              subtype: broadcast ? "thread_broadcast" : undefined,
            }),
          ),
        ];
      });
      const pending = [...script];
      Object.assign(ops.slack, { pageSize, latestReply, fault: () => pending.shift() }).channels[0].messages = messages;
      const { text, code } = await ops.compile({ dryRun: true });
      expect(code).toBe(0);
      for (const message of messages.filter(({ thread_ts }) => thread_ts)) expect(count(text, message.text)).toBe(1);
    },
  );
  await fc.assert(property, { numRuns: 30 });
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

test("the channel says what it does not show", async () => {
  const quiet = say(100, "Settled?");
  const ops = await slackTeam([...chatter(2), quiet, reply(quiet, 99, "Yes."), ...chatter(4, 110)], {
    slack: { messages: 3 },
  });
  ops.slack.limited = true;
  expect(section((await ops.compile()).text, "Slack")).toMatch(
    /withholds[\s\S]*Settled\? \[1 reply not shown\][\s\S]*4 more messages here not shown/,
  );
});

test.each([
  [
    { text: "<#C9|> <#C1|ops> <!here> <!subteam^S1|@design> <!date^1^{date}|May 1> &amp;lt;" },
    "#private-channel #ops @here @design May 1 &lt;",
  ],
  [
    { text: "<https://a.example/?x=1&amp;y=2|quote> <https://b.example|b.example> <mailto:a@b.example|a@b.example>" },
    "quote (https://a.example/?x=1&y=2) https://b.example a@b.example",
  ],
  [
    {
      text: "",
      blocks: [
        {
          type: "rich_text",
          elements: [
            {
              type: "rich_text_section",
              elements: [
                { type: "text", text: "Hi " },
                { type: "user", user_id: "U1" },
              ],
            },
          ],
        },
      ],
    },
    "Hi @Ada",
  ],
  [
    {
      text: "*Hi*",
      blocks: [
        { type: "rich_text", elements: [{ type: "rich_text_section", elements: [{ type: "text", text: "Hi" }] }] },
      ],
    },
    "*Hi*",
  ],
  [
    { text: "Alert", blocks: [{ type: "section", fields: [{ type: "mrkdwn", text: "Load 9" }] }, { type: "divider" }] },
    "Alert\nLoad 9",
  ],
  [
    {
      attachments: [{ fallback: "Only this" }, { title: "T", fields: [{ title: "k", value: 0 }] }],
      files: [{ name: "a.pdf" }],
    },
    "Only this\nT\nk: 0 [file: a.pdf]",
  ],
  [{ text: "Change 12%", blocks: [{ type: "section", text: { type: "mrkdwn", text: "Change -12%" } }] }, "Change -12%"],
  [
    { blocks: [{ type: "table", rows: [[{ text: "SSO" }, { text: "" }, { type: "raw_number", value: 3 }]] }] },
    "SSO |  | 3",
  ],
  [{ blocks: [{ type: "rich_text", elements: [{ type: "text", text: "40", style: { strike: true } }] }] }, "~40~"],
  [
    {
      attachments: [
        { author_name: "Bo", message_blocks: [{ message: { blocks: [{ type: "markdown", text: "Shared." }] } }] },
      ],
    },
    "Shared. (Bo)",
  ],
  [{ subtype: "huddle_thread" }, "(huddle thread)"],
])("%j reads as a person would see it", (message, expected) => {
  expect(messageText(message, { user: () => "Ada", channel: () => undefined })).toBe(expected);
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

test("shared channels are fetched once, eight calls at a time, and names only on the first run", async () => {
  const channels = Array.from({ length: 15 }, (_, n) => ({ id: `C2${n}0`, name: `c${n}`, messages: story() }));
  const slack = { channels: channels.map(({ name }) => name) };
  const ops = await slackTeam([], {
    channels,
    slack,
    top: { agents: { sales: { workspace: "sales", slack: { channels: ["C200", "c1"] } } } },
  });
  ops.slack.delay = 150;
  await ops.compile();
  expect(ops.slack.busiest).toBe(8);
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
  ["asks for an hour's wait", (response) => response.writeHead(429, { "retry-after": "3600" }).end()],
])("a channel that %s falls back to its last good copy, and costs nothing else", async (_, fault) => {
  const ops = await slackTeam(story(), { deadlineSeconds: 2, files: { "vault/A.md": "Old note." } });
  await ops.compile();
  ops.write({ "vault/A.md": "Fresh note." });
  ops.slack.fault = () => fault;
  const { text, stats, code } = await ops.compile({ now: NOW + 100 * HOUR });
  expect(text).toMatch(/Fresh note[\s\S]*Stale since 2026-03-12 12:00[\s\S]*Ben: Rail[\s\S]*STALE: slack:ops/);
  expect([code, stats.stale[0].since]).toEqual([3, "2026-03-12T12:00:00.000Z"]);
  ops.slack.fault = () => undefined;
  ops.slack.channels[0].messages = [say(1, "All else was deleted.")];
  expect(await ops.compile()).toMatchObject({ code: 0, text: expect.not.stringContaining("Rail") });
});

test("a failing thread keeps its old replies while the channel stays fresh", async () => {
  const ops = await slackTeam(story(), { deadlineSeconds: 2 });
  await ops.compile();
  ops.slack.channels[0].messages.push(say(0.1, "Fresh."));
  ops.slack.fault = ({ method }) => (method === "conversations.replies" ? FAULTS["503"] : undefined);
  expect(await ops.compile()).toMatchObject({
    code: 3,
    text: expect.stringMatching(/Ben: Rail[\s\S]*Fresh\.[\s\S]*1 thread could not be read/),
  });
});

test("a throttled app gets what is shown before the deep scan, and is told why", async () => {
  const channels = [{ id: "C200", name: "sales", messages: chatter(200) }];
  const ops = await slackTeam(chatter(200), { channels, slack: { channels: ["ops", "sales"], messages: 20 } });
  ops.slack.pageSize = 15;
  ops.slack.fault = () =>
    ops.slack.callsTo("conversations.history").length > 4
      ? (response) => response.writeHead(429, { "retry-after": "60" }).end()
      : undefined;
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

test.each([5000, 6000, 7000, 9000, 14_000])(
  "a full, busy channel leaves a stable tier of %i tokens the same in 90%% of compiles",
  async (tokens) => {
    const messages = Array.from({ length: 600 }, (_, n) => say(36 - n / 12.5, prose(n, 2 + ((n * n * 31) % 53))));
    const files = {
      ...manyNotes(80),
      "x/channels.json": '[{"id":"C100","name":"ops"}]',
      "x/ops/2026-03-12.json": JSON.stringify(messages),
    };
    const ops = team(files, { budget: { tokens }, slack: { channels: ["ops"] } }, { slack: { export: "x" } });
    const tiers = [];
    for (let tick = -20; tick <= 20; tick++) {
      const { text, stats } = await ops.compile({ now: NOW + (tick * HOUR) / 2, dryRun: true });
      expect(stats.tokens / tokens).toBeGreaterThanOrEqual(0.85);
      tiers.push(section(text, "Reference"));
    }
    expect(tiers.filter((tier, tick) => tick > 0 && tier !== tiers[tick - 1]).length).toBeLessThanOrEqual(4);
  },
);
