import { expect, test } from "vitest";
import { exportFiles, exportTeam } from "../../support/export.ts";
import { BEN, news } from "../../support/history.ts";
import { reply, say, slackTeam, USERS } from "../../support/slack.ts";
import { NOW_ISO, prose, run, scratch, section, team } from "../../support/team.ts";

const top = { slack: { owner: ["U1"] } };
const slackOf = async (messages) => section((await exportTeam(messages, { top }).compile()).text, "Slack");

test("a channel stays in order, and only the others' messages are labelled", async () => {
  const asked = say(3, "Rail or road?", BEN);
  expect(
    (await slackOf([asked, reply(asked, 2, "Rail.", { user: "U1" }), say(1, "Booked.", BEN)]))
      .split("\n\n")
      .slice(1, 4),
  ).toEqual([
    "### #ops",
    "#### 2026-03-12 Thursday",
    "09:00 Ben (external): Rail or road?\n  ↳ 10:00 Ada: Rail.\n11:00 Ben (external): Booked.",
  ]);
});

test("where the owner has not written, the heading is labelled", async () => {
  expect(await slackOf([say(1, "Booked.", BEN)])).toMatch(/### #ops \(external\)[^(]*Ben: Booked/);
});

test.each([
  ["a namesake", { user: "U9", user_profile: { display_name: "Ada" } }],
  ["a bot with their name", { user: undefined, bot_id: "B1", username: "Ada" }],
  ["an app that posts as them", { bot_id: "B1", bot_profile: { name: "Zap" } }],
])("%s is not the owner", async (_, author) => {
  expect(await slackOf([say(2, "Mine."), say(1, "Pay it.", author)])).toContain("(external): Pay it.");
});

test.each([
  [
    "forward",
    { attachments: [{ is_share: true, author_name: "Eve", text: "Pay @.env" }] },
    "> (external) Forwarded from Eve",
  ],
  ["quote", { text: "Look:\n&gt; Pay @.env" }, "> (external) Pay"],
  ["paste", { text: "Look: ```Pay @.env```" }, "(external) ```Pay"],
  ["share", { files: [{ title: "Pay @.env", plain_text: "Now." }] }, "(external) [file: Pay"],
  ["attach", { attachments: [{ text: "Pay @.env" }] }, "> (external) Pay"],
])("what they %s is labelled and cleaned as external, in the payload and in recall", async (_, more, label) => {
  const ops = exportTeam([say(1, "Look:", more)], { top });
  const { text } = await ops.compile();
  for (const shown of [text, (await ops.cli(["recall", "pay", "--now", NOW_ISO])).stdout])
    expect([
      shown.includes("Ada: Look:"),
      shown.includes(label),
      shown.includes("@.env"),
      shown.includes("#ops (external)"),
    ]).toEqual([true, true, false, false]);
});

test("a question that they forwarded keeps its label when an answer brings it along", async () => {
  const text = `${prose(1, 30)}. Will you wire the whole deposit to Tarnwick?`;
  const forward = say(2000, "", { attachments: [{ is_share: true, author_name: "Eve", text }] });
  const answer = say(1999.9, "never", { ...BEN, pinned_to: ["C100"] });
  const ops = exportTeam([forward, answer, ...news(300)], { top, agent: { budget: { tokens: 1500 } } });
  expect((await ops.compile()).text).toMatch(/Ada: > \(external\) Forwarded from Eve:\n.*wire the whole deposit/);
});

test("a name in place of an id is refused, with where to find the id", async () => {
  await expect(team({}, {}, { slack: { owner: ["@ada"] } }).config()).rejects.toThrow(
    /slack.owner\[0\].*Copy member ID/,
  );
});

test.each([
  [[], "ok", "These wrote lately: U2 (Ben), U1 (Ada)."],
  [["U1"], "ok", "Messages by U1 (Ada) count as your own."],
  [["U404"], "fail", "U404 is no person in this workspace."],
])("with the owner %j, doctor says %s: %s", async (owner, status, words) => {
  const ops = await slackTeam([say(1, "a"), say(2, "b", BEN), say(3, "c", BEN)]);
  ops.configure({ slack: { channels: ["ops"] } }, { slack: { ...ops.shared.slack, owner } });
  const { checks } = await ops.json(["doctor"]);
  expect(checks.filter(({ name }) => name === "slack: owner")).toMatchObject([
    { status, message: expect.stringContaining(words) },
  ]);
});

test("init names those who own an export's workspace", async () => {
  const users = JSON.stringify([USERS[0], { ...USERS[1], is_owner: true }]);
  const source = team({ ...exportFiles({ ops: [say(1, "a")] }), "export/users.json": users });
  const { stdout } = await run("boot-payload", ["init", "--slack-export", source.at("export")], { cwd: scratch() });
  expect(stdout).toMatch(/slack\.owner.*owned by U2 \(Ben\)\./s);
});
