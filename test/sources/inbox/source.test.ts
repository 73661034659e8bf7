import { expect, test } from "vitest";
import { jsonl, NOW_ISO, section, team } from "../../support/team.ts";

test("the inbox shows pending items of the agent's channels; the last line for an id wins", async () => {
  const mail = (id, text, more = {}) => ({ v: 1, id, ts: NOW_ISO, channel: "email", from: "Bo", text, ...more });
  const files = {
    "inbox/a.jsonl": jsonl(
      mail("1", "Answered."),
      mail("2", "Waiting."),
      { id: "1", status: "done" },
      mail("3", "Family.", { channel: "imessage" }),
    ),
    "inbox/note.md": `---\nchannel: Email\nfrom: Cy\nts: ${NOW_ISO}\nsubject: "Re: keys"\n---\nUnder the mat.`,
  };
  const inbox = section((await team(files, { inbox: { channels: ["email"] } }).compile()).text, "Inbox");
  expect(inbox.split("Thursday\n\n")[1]).toBe(
    "12:00 Bo: [2] Waiting.\n12:00 Cy: [note] Re: keys\n    | Under the mat.\n\n",
  );
  expect((await team(files).compile()).text).not.toContain("## Inbox");
});

test("a pending item that no agent reads is a warning, which names its channel and not its text", async () => {
  const item = (id, channel, more = {}) => ({ id, channel, text: "Private words.", ...more });
  const files = {
    "inbox/a.jsonl": jsonl(item("1", "e-mail"), item("2", "fax", { status: "done" }), item("3", "imessage")),
  };
  const home = { workspace: "home", inbox: { channels: ["imessage"] } };
  const ops = team(files, { inbox: { channels: ["email"] } }, { agents: { home } });
  const { text, stats } = await ops.compile();
  expect(stats.warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^1 item is pending on the channel "e-mail".*Did you mean "email"/),
  ]);
  expect(text).toMatch(/^(?![\s\S]*Private words)[\s\S]*e-mail/);
  const added = await ops.cli(["inbox", "add", "--channel", "sms", "--from", "Bo", "--text", "Hi"]);
  expect([added.code, added.stderr]).toEqual([0, expect.stringContaining("no agent reads")]);
});

test("an item that was added while no agent has an inbox is a warning too", async () => {
  const ops = team({});
  await ops.cli(["inbox", "add", "--channel", "signal", "--from", "Bo", "--text", "Hi"]);
  expect((await ops.compile()).text).toContain('1 item is pending on the channel "signal"');
});
