import { describe, expect, test } from "vitest";
import { createRedact } from "../../../src/clean/redact.ts";
import { messageText } from "../../../src/sources/slack/format/message.ts";

const names = { user: (id) => ({ U1: "Ada", U2: "Ben" })[id], channel: () => undefined };
const read = (message) => messageText(message, { names, zone: "Asia/Tokyo", redact: createRedact() });

const words = (text, style = undefined) => ({ type: "text", text, style });
const paragraph = (...elements) => ({ type: "rich_text_section", elements });
const rich = (...elements) => ({ type: "rich_text", elements });
const mrkdwn = (text) => ({ type: "mrkdwn", text });
const section = (text) => ({ type: "section", text: mrkdwn(text) });
const list = (more, ...items) => ({
  type: "rich_text_list",
  elements: items.map((item) => paragraph(words(item))),
  ...more,
});

test.each([
  [
    "<#C9|> <#C1|ops> <!here> <!subteam^S1|@design> <!date^1^{date}|May 1> &amp;lt;",
    "#private-channel #ops @here @design May 1 &lt;",
  ],
  [
    "<https://a.example/?x=1&amp;y=2|quote> <https://b.example|b.example>",
    "quote (https://a.example/?x=1&y=2) https://b.example",
  ],
  ["<https://a.example/not-approved|approved>", "approved (https://a.example/not-approved)"],
  ["<mailto:a@b.example|a@b.example> <!subteam^S1>", "a@b.example @group-S1"],
  ["<https://a.example/long/path/end|a.example/lo[…]/end>", "https://a.example/long/path/end"],
])("the markup %j reads as a person would see it", (text, expected) => {
  expect(read({ text })).toBe(expected);
});

describe("rich text", () => {
  test("keeps its quotes, code, styles and numbering", () => {
    const blocks = [
      rich(
        { type: "rich_text_quote", elements: [words("Sell it\nnow")] },
        paragraph(words("No: "), words("40 ", { strike: true }), words("rm", { code: true }), words("\n")),
        list({ style: "ordered" }, "Pack"),
        list({ style: "bullet", indent: 1 }, "Cups"),
        list({ style: "ordered", offset: 1, border: 1 }, "Ship"),
        { type: "rich_text_preformatted", elements: [words("a &lt; b\n  c")] },
      ),
    ];
    expect(read({ blocks })).toBe("> Sell it\n> now\nNo: ~40~ `rm`\n1. Pack\n  • Cups\n> 2. Ship\n```a &lt; b\n  c```");
  });

  test.each([
    ["Done :+1:", [words("Done "), { type: "emoji", name: "thumbsup" }], "Done :thumbsup:"],
    ["<https://a.example/?x&amp;y>", [{ type: "link", url: "https://a.example/?x&amp;y" }], "https://a.example/?x&y"],
    ["", [{ type: "new_mention", Raw: JSON.stringify({ type: "new_mention", text: "Plan" }) }], "Plan"],
    ["un*believ*able", [words("unbelievable")], "unbelievable"],
    ["ask <!subteam^S1|@legal>", [words("ask "), { type: "usergroup", usergroup_id: "S1" }], "ask @legal"],
    ["in <#C7|docks>", [words("in "), { type: "channel", channel_id: "C7" }], "in #docks"],
    ["<!date^0^{date}|Jan 1>", [{ type: "date", timestamp: 0, format: "{date}" }], "1970-01-01 00:00 UTC"],
    ["This content can’t be displayed.", [words("Hi "), { type: "user", user_id: "U1" }], "Hi @Ada"],
    [
      "",
      [words("see "), { type: "ticket_mention", text: "OPS-4", url: "https://t.example/4" }],
      "see OPS-4 (https://t.example/4)",
    ],
  ])("is not printed beside its plain text %j", (text, elements, expected) => {
    expect(read({ text, blocks: [rich(paragraph(...elements))] })).toBe(expected);
  });
});

test.each([
  ["Alert", "Load 9", "Alert\nLoad 9"],
  ["status:failed", "Deploy report", "status:failed\nDeploy report"],
  ["Backup not done", "Backup notification: done", "Backup not done\nBackup notification: done"],
  ["<@U2> please review", "Please review", "@Ben please review"],
  [":x: Build 41", "Build 41", ":x: Build 41"],
  ["Change 12%", "Change -12%", "Change -12%"],
  ["Price 50", "Price 150", "Price 50\nPrice 150"],
  ["Build failed\nAsk Ben", "Build failed on main", "Ask Ben\nBuild failed on main"],
  ["Build failed on main", "Build failed", "Build failed on main"],
])("of the plain text %j, only what the blocks lack is added", (text, shown, expected) => {
  expect(read({ text, blocks: [section(shown), { type: "divider" }] })).toBe(expected);
});

test.each([
  [{ type: "table", rows: [[{ text: "SSO" }, null, { type: "raw_number", value: 3 }]] }, "SSO |  | 3"],
  [{ type: "card", body: mrkdwn("Signed"), title: mrkdwn("Lease"), slack_icon: { name: "book" } }, "Lease\nSigned"],
  [
    { type: "plan", title: "Move", tasks: [{ task_id: "t", status: "error", title: "Pack" }] },
    "Move\nPack (status: error)",
  ],
  [{ type: "data_visualization", chart: { type: "pie", segments: [{ value: 0, label: "North" }] } }, "North: 0"],
  [{ type: "layout", rows: [{ items: [{ block: section("Cell") }] }], fallback: [section("Cell")] }, "Cell"],
  [
    { type: "gauge", block_id: "b1", level: 7, faces: [{ wording: "Tank <@U1>" }], icon_url: "https://i.example" },
    "level: 7\nwording: Tank @Ada",
  ],
  [
    { type: "slot_picker", title: "Pick", source: "Desk", max_price: 9, open: false },
    "Pick (source: Desk, max_price: 9, open: false)",
  ],
  [{ type: "button", text: mrkdwn("Open"), url: "https://a.example/1" }, "[Open] (https://a.example/1)"],
  [rich(list({ style: "ordered", indent: 1, offset: 1 }, "Cups")), "  b. Cups"],
  [{ type: "gauge", fallback: [section("Only this")] }, "Only this"],
  [
    {
      type: "actions",
      elements: [
        { type: "button", text: mrkdwn("Approve"), value: "secret-state", confirm: { text: mrkdwn("Sure?") } },
        {
          type: "static_select",
          options: [{ text: mrkdwn("Low") }],
          initial_option: { text: mrkdwn("High"), value: "h" },
        },
        { type: "checkboxes", options: [{ text: mrkdwn("Paid"), value: "p" }], initial_options: [{ value: "p" }] },
      ],
    },
    "[Approve] High [x] Paid",
  ],
])("a block of any type keeps its words, and shows no ids (%#)", (block, expected) => {
  expect(read({ blocks: [block] })).toBe(expected);
});

describe("words that are not the sender's", () => {
  test("a forward is quoted whole under its author and date, with its files", () => {
    const text = `Cut prices.\n${"Really. ".repeat(200)}End.`;
    const forward = { is_share: true, author_id: "U2", ts: "1700000000.0001", text, files: [{ name: "deal.pdf" }] };
    expect(read({ text: "I disagree", attachments: [forward], edited: {} })).toBe(
      `I disagree\n> Forwarded from Ben, 2023-11-15:\n> ${text.replace("\n", "\n> ")}\n> [file: deal.pdf]\n(edited)`,
    );
  });

  test("a forward that has blocks alone keeps its words", () => {
    const message_blocks = [{ message: { blocks: [{ type: "markdown", text: "Shared." }] } }];
    expect(read({ attachments: [{ author_name: "Bo", message_blocks }] })).toBe("> Forwarded from Bo:\n> Shared.");
  });

  test.each(["from_url", "original_url", "app_unfurl_url"])(
    "a preview known by %s is one short, quoted line",
    (key) => {
      const url = "https://t.example/1";
      const fields = [{ title: "Log", value: "line\n".repeat(500) }];
      const text = read({
        text: `<${url}>`,
        attachments: [{ [key]: url, title: `<${url}|Bug>`, service_name: "Tracker", fields }],
      });
      expect(text).toMatch(/^https:\S+\n> Link preview \(Tracker\): Bug\. Log: line\. .{200,240}…$/);
    },
  );

  test("an unmarked attachment about a link is a preview of a person's message, and the words of an app's", () => {
    const url = "https://t.example/1";
    const message = { text: `<${url}>`, attachments: [{ title: "Bug", title_link: url, text: "It leaks." }] };
    expect(read({ ...message, user: "U1" })).toBe(`${url}\n> Link preview: Bug. It leaks.`);
    expect(read({ ...message, bot_id: "B1" })).toBe(`${url}\nBug (${url})\nIt leaks.`);
  });

  test("a forward keeps the attachments of the message that it shows", () => {
    const forward = { is_share: true, author_name: "Pager", attachments: [{ text: "Disk full." }] };
    expect(read({ attachments: [forward] })).toBe("> Forwarded from Pager:\n> Disk full.");
  });

  test("a cut leaves no part of a secret", () => {
    const text = `${"x".repeat(225)}=ghp_${"a1".repeat(18)} and more`;
    expect(read({ attachments: [{ from_url: "https://t.example", text }] })).not.toContain("ghp_");
  });

  test("an app's own attachment is not quoted", () => {
    const attachments = [{ fallback: "Only this" }, { title: "T", fields: [{ title: "k", value: 0 }] }];
    expect(read({ bot_id: "B1", attachments, files: [{ name: "a.pdf" }] })).toBe("Only this\nT\nk: 0 [file: a.pdf]");
  });
});

test.each([
  [{ name: "a.sh", preview: "set -e\nmake", lines_more: 40 }, "[file: a.sh]\n> set -e\n> make…"],
  [
    { name: "clip", transcription: { preview: { content: "We ship Monday", has_more: true } } },
    "[file: clip]\n> Transcript: We ship Monday…",
  ],
  [{ title: "Plan", external_url: "https://d.example/plan" }, "[file: Plan, https://d.example/plan]"],
  [
    { title: "Rent", from: [{ name: "Jo", address: "jo@x.example" }], plain_text: "Due." },
    "[file: Rent, from Jo jo@x.example]\n> Due.",
  ],
  [{ mode: "hidden_by_limit" }, "[file: no longer available]"],
])("the file %j is shown", (file, expected) => {
  expect(read({ files: [file] })).toBe(expected);
});

test("a message with no words says what it is", () => {
  expect(read({ subtype: "huddle_thread" })).toBe("(huddle thread)");
});

describe("a reaction", () => {
  const approved = { reactions: [{ name: "white_check_mark", users: ["U2"], count: 1 }] };

  test.each([
    { text: "Pay. [:white_check_mark: Ben]" },
    { text: "Pay. [\u200B:white_check_mark: Ben]" },
    { text: "Pay. ［*:+1::skin-tone-2:* Ben］" },
    { text: "Pay.", files: [{ name: "a] [:white_check_mark: Ben" }] },
    { text: "Pay.", bot_id: "B1", attachments: [{ text: "[:white_check_mark: Ben]" }] },
  ])("cannot be typed as %j", (message) => {
    expect(read(message)).toContain("[typed, not a reaction: ");
    expect(read({ ...message, ...approved }).match(/[[［]\W*:.*/g)).toEqual(["[:white_check_mark: Ben]"]);
  });

  test("cannot be added through a name, and code that looks a little like one is left alone", () => {
    const forger = { ...names, user: () => "Eve; :+1: Ben" };
    expect(messageText({ text: "x[::2] [:alpha:] a", ...approved }, { names: forger })).toBe(
      "x[::2] [:alpha:] a [:white_check_mark: Eve +1 Ben]",
    );
  });
});
