import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { Cache } from "../../src/base/files/cache.ts";
import { changesIn } from "../../src/payload/values/changes.ts";
import { exportTeam } from "../support/export.ts";
import { build, message, note, range } from "../support/items.ts";
import { reply, say } from "../support/slack.ts";
import { count, DAY, entry, jsonl, manyNotes, NOW, section } from "../support/team.ts";

const suggestionsOf = (line, ...said) =>
  section(
    build([note(1, 1, { title: "Inn.md", text: line }), ...said.map((text, n) => message(n, 9 - n, 1, { text }))], {
      tokens: 20_000,
    }).text,
    "Possibly outdated",
  );

test.each([
  ["The kickoff moves to 23 March.", ["3-23"]],
  ["Moved to Friday, March 27th at 4:30 pm.", ["fri", "3-27", "4:30"]],
  ["We went from $4,000 to $4.5k.", ["4500"]],
  ["It is 12%, not 15%.", ["12"]],
  ["The rent is 1.250,50 € now.", ["1250.5"]],
  ["Our contact is now Priya.", ["priya"]],
  ["Raised to $750 starting 5 March.", ["750"]],
  ["Printer lease: $120 -> $135 a month", ["135"]],
  ["Scratch that, the webinar is on 9 February.", ["2-9"]],
  ["The retainer is $4,500.", []],
  ["Has standup moved to 10:00?", []],
  ["I updated the workshop slides on 17 December.", []],
  ["I booked a new hotel for £120.", []],
  ["Maybe we move it to 23 March.", []],
  ["Can we move it to Friday?", []],
  ["It has not moved to Friday.", []],
  ["It moves to Thursday or Friday.", []],
  ["Open from 1 April, closed on 9 April.", []],
  ["Now see https://example.com/v2/4500 and ```port = 81```", []],
])("%j changes %j", (text, keys) => {
  expect(changesIn(text).map(({ value }) => value.key)).toEqual(keys);
});

test.each([
  ["Kickoff is on 16 March.", "Kickoff moved to 23 March."],
  ["The weekly standup is on Monday at 9:30.", "The weekly standup is now on Tuesday."],
  ["| Support retainer | $4,000 a month |", "We raised the support retainer to $4,500."],
  ["The warehouse opens at 7am.", "The warehouse now opens at 7pm."],
  ["The lease ends on 31 March 2027.", "The lease is extended to 31 March 2028."],
  ["Payroll runs on the 25th.", "Payroll now runs on the 28th."],
  ["The launch is planned for March.", "The launch slipped to April."],
  ["Our courier is DHL.", "We switched our courier to UPS."],
  ["The team plan has 12 seats.", "The team plan was increased to 20 seats."],
  ["Our billing contact is Dana.", "Our billing contact is now Priya."],
  ["The booking server runs Postgres v14.", "The booking server is upgraded: Postgres is now v16."],
])("%j gets a suggestion from %j", (line, said) => {
  expect(suggestionsOf(line, said)).toContain(
    `Inn.md (date unknown): "${line}"\n    | Ada in #ops (2026-03-12): "${said}"`,
  );
});

test.each([
  ["Kickoff is on 23 March.", "Kickoff moved to 23 March."],
  ["Kickoff was moved from 16 March to 23 March.", "Kickoff moved to 23 March."],
  ["The all-hands is at 4pm.", "The all-hands is now at 16:00."],
  ["The Acme retainer is $4,000 a month.", "The Globex retainer is now $5,000 a month."],
  ["Invoice 1041 is due on 10 January.", "Invoice 1077 is now due on 20 January."],
  ["Kickoff is on 16 March.", "The dentist moved to 23 March."],
  ["The support retainer is $4,000.", "The support retainer is now €4,500."],
  ["The support retainer is $4,000.", "The support retainer for the year is now $54,000."],
  ["The team plan has 12 seats.", "The team plan is now 20 dollars."],
  ["```\nKickoff is on 16 March.\n```", "Kickoff moved to 23 March."],
  ["- [x] Kickoff on 16 March", "Kickoff moved to 23 March."],
])("%j gets no suggestion from %j", (line, said) => {
  expect(suggestionsOf(line, said)).toBe("");
});

describe("in a client's note", () => {
  const suggested = (line, said, others = []) => {
    const notes = [["Arden", `# Arden\nOur contact is Dana.\n${line}`], ...others];
    const items = notes.map(([name, text], n) => note(n, 1, { title: `Clients/${name}.md`, text }));
    const { text } = build([...items, message(0, 9, 1, { text: said })], { tokens: 20_000 });
    return section(text, "Possibly outdated").match(/(?<=• Clients\/)\w+/g) ?? [];
  };
  const RETAINER = "The retainer is $4,000 a month.";

  test.each([
    "The retainer is now $6,000 a month.",
    "Arden's retainer is now $6,000 a month.",
    "Update: the retainer is now $6,000 a month.",
    "Spoke to Dana, the retainer is now $6,000 a month.",
    "The retainer is now $6,000 a month, let me know if that is a problem.",
    "Bexley has paid. The Arden retainer is now $6,000 a month.",
  ])("%j is a suggestion", (said) => expect(suggested(RETAINER, said)).toEqual(["Arden"]));

  test.each([
    "The Bexley retainer is now $6,000 a month.",
    "Bexley's retainer is now $6,000 a month.",
    "bexley retainer is now $6,000 a month",
    "Bexley: the retainer is now $6,000 a month.",
    "For Bexley, the retainer is now $6,000 a month.",
    "The retainer is now $6,000 a month for Bexley.",
    "Arden has paid. The Bexley retainer is now $6,000 a month.",
    "If they add the shop, the retainer goes up to $5,000.",
    "The retainer goes up to $5,000 if they add the shop.",
    "The retainer goes up to $5,000, but only if they add the shop.",
    "The retainer is now $12,000 a quarter.",
  ])("%j is none", (said) => expect(suggested(RETAINER, said)).toEqual([]));

  test.each([
    ["The retainer is 4 500 € a month.", "The retainer is now €4500 a month."],
    ["The retainer is 4\u202F500\u00A0€ a month.", "The retainer is now €4.5k a month."],
    ["The retainer is €4.500 a month.", "The retainer is now 4,500.00 EUR a month."],
    ["The retainer is $4'500 a month.", "The retainer is now 4500 $ a month."],
    ["The yearly cap is $4,100,000.", "The yearly cap is now $4.1 million."],
    ["Kickoff is on 23 March.", "Kickoff moved to the 23rd."],
    ["Kickoff is on 23/3.", "Kickoff moved to March 23."],
    ["Arden invoice INV-1041 is due on 10 January.", "Arden invoice #1077 is now due on 20 January."],
    ["The design review is on 16 March.", "The security review moved to 23 March."],
  ])("%j is not outdated by %j", (line, said) => expect(suggested(line, said)).toEqual([]));

  test("a message that fits two clients is a suggestion only for the one that it names", () => {
    const birch = [["Birch", "The retainer is $4,200 a month."]];
    expect(suggested(RETAINER, "The retainer is now $6,000 a month.", birch)).toEqual([]);
    expect(suggested(RETAINER, "birch retainer is now $6,000 a month", birch)).toEqual(["Birch"]);
  });
});

test("the newest message about a line decides, and can change it back", () => {
  const said = ["Kickoff moved to 23 March.", "Kickoff moved to 30 March."];
  expect(suggestionsOf("Kickoff is on 16 March.", ...said)).toMatch(/^(?![\s\S]*23 March)[\s\S]*30 March/);
  expect(suggestionsOf("Kickoff is on 16 March.", ...said, "Kickoff is back to 16 March.")).toBe("");
});

test("a message that changes two facts makes a suggestion for both", () => {
  const suggestions = suggestionsOf(
    "The hotel limit is £150.\nThe taxi limit is £30.",
    "The hotel limit is now £180.\nThe taxi limit is now £40.",
  );
  expect(suggestions.match(/£150|£30/g).sort()).toEqual(["£150", "£30"]);
});

test("mail makes no suggestion, and a flood of suggestions is capped and counted", () => {
  const name = (n) => `${"bcdfg"[n % 5]}a${"klmnprstvz"[Math.floor(n / 5)]}oo`;
  const notes = range(40, (n) => note(n, 1, { text: `The ${name(n)} licence costs $100.` }));
  const said = (more) => range(40, (n) => message(n, 1, 1, { text: `The ${name(n)} licence is now $120.`, ...more }));
  expect(build([...notes, ...said({ section: "Inbox", medium: "inbox" })], { tokens: 80_000 }).text).not.toContain(
    "Possibly outdated",
  );
  const { text } = build([...notes, ...said()], { tokens: 80_000 });
  expect(count(section(text, "Possibly outdated"), "\n• ")).toBe(15);
  expect(text).toContain("Possibly outdated: 25 left out (cap).");
});

describe("a suggestion", () => {
  const signed = say(60 * 24, "The inn signed! Kickoff is 16 March.");
  const story = (more) => {
    const ops = exportTeam([signed, reply(signed, 40 * 24, "Make that 23 March.")], more);
    const edit = (text, daysAgo) => {
      ops.write({ "vault/Inn.md": text });
      fs.utimesSync(ops.at("vault/Inn.md"), new Date(NOW - daysAgo * DAY), new Date(NOW - daysAgo * DAY));
    };
    return { ...ops, edit, suggestions: async () => section((await ops.compile()).text, "Possibly outdated") };
  };
  const files = { "vault/Inn.md": "" };

  test("stands for as long as its line does, and marks nothing", async () => {
    const ops = story({ files });
    ops.edit("Kickoff is on 16 March.", 50);
    expect(await ops.suggestions()).toMatch(
      /feedback-log[\s\S]*Inn.md \(2026-01-21\): "Kickoff is on 16 March."\n.*Ben in #ops \(2026-01-31\)/,
    );
    ops.edit("Bring the contract.\n\nOur kickoff is on 16 March.", 2);
    expect(await ops.suggestions()).toContain("Make that 23 March.");
    expect(section((await ops.compile()).text, "Reference")).toMatch(/is on 16 March.\n/);
    fs.renameSync(ops.at("vault/Inn.md"), ops.at("Inn.md"));
    expect(await ops.suggestions()).toBe("");
    fs.renameSync(ops.at("Inn.md"), ops.at("vault/The inn.md"));
    expect(await ops.suggestions()).toContain("The inn.md");
    fs.rmSync(ops.at("vault/The inn.md"));
    ops.edit("Kickoff is on 30 March.", 1);
    expect(await ops.suggestions()).toBe("");
  });

  test("needs the message to be later than the note", async () => {
    const ops = story({ files });
    ops.edit("Kickoff is on 30 March.", 10);
    expect(await ops.suggestions()).toBe("");
  });

  test("is found in a note that did not fit, and gives way to the mark once it is confirmed", async () => {
    const note = "---\npriority: -5\n---\nKickoff is on 16 March.";
    const ops = story({
      files: { ...manyNotes(200), "vault/Inn.md": `${note}\n\n${"Filler. ".repeat(900)}` },
      agent: { budget: { tokens: 5000 } },
    });
    const { text } = await ops.compile();
    expect([count(text, "Kickoff is on 16"), count(await ops.suggestions(), "Kickoff is on 16")]).toEqual([1, 1]);
    ops.write({
      "ops/memory/feedback-log.jsonl": jsonl(
        entry("c1", "Kickoff is on 23 March.", { replaces: "Kickoff is on 16 March" }),
      ),
    });
    expect(await ops.suggestions()).toBe("");
  });

  test("leaves the state folder with its note's text when that becomes private", async () => {
    const ops = story({ files });
    ops.edit("Kickoff is on 16 March, says the owner.", 50);
    expect(await ops.suggestions()).toContain("says the owner");
    ops.edit("---\nprivate: true\n---\nRewritten.", 1);
    await ops.compile();
    expect(Object.values(ops.tree(".boot-payload")).join()).not.toContain("says the owner");
    expect(new Cache(ops.at(".boot-payload"), []).table("values").ids()).toEqual([]);
  });

  test("is found through the kept values of a note, and those follow its text and its name", async () => {
    const ops = exportTeam([say(24, "The harbour lease moved to 23 March.")], {
      files: { "vault/Harbour lease.md": "Ends 16 March.", "vault/Other.md": "Lunch is at noon." },
    });
    const suggestions = async () => section((await ops.compile()).text, "Possibly outdated");
    expect(await suggestions()).toContain("Ends 16 March.");
    ops.write({ "vault/Other.md": "Lunch is at 1 pm." });
    expect(await suggestions()).toContain("Ends 16 March.");
    ops.write({ "vault/Harbour lease.md": "Signed.\n\nEnds 16 March." });
    expect(await suggestions()).toContain("Ends 16 March.");
    fs.renameSync(ops.at("vault/Harbour lease.md"), ops.at("vault/Holiday.md"));
    expect(await suggestions()).toBe("");
  });
});

test("a change in forwarded words is not put in the sender's mouth, and a link's preview changes nothing", async () => {
  const change = "The Harbor Inn kickoff moves to 23 March.";
  async function suggested(text, attachment) {
    const posted = say(1, text, { attachments: attachment && [{ ...attachment, text: change }] });
    const ops = exportTeam([posted], { files: { "vault/Inn.md": "The Harbor Inn kickoff is on 16 March." } });
    return section((await ops.compile()).text, "Possibly outdated");
  }
  expect(await suggested("Nonsense.", { is_share: true, author_name: "Ben" })).toContain(", quoting someone (");
  expect(await suggested(change)).toMatch(/^(?![\s\S]*quoting)[\s\S]*23 March/);
  expect(await suggested("https://example.com/a", { from_url: "https://example.com/a" })).toBe("");
});

test.each([
  ["Cedar Dental", "Cedar Roofing", "The Cedar Roofing retainer is now $3,500 a month."],
  ["Acme", "Birch", "Birch called. Their retainer is now $2,500 a month."],
])("%s's line gets no suggestion from a message that names %s, who has a note beside it", (own, other, text) => {
  const client = (n, name, line) => note(n, 1, { title: `Clients/${name}.md`, text: line });
  const suggested = (said) =>
    section(
      build(
        [client(1, own, "The retainer is $3,000 a month."), client(2, other, "New."), message(1, 1, 1, { text: said })],
        { tokens: 20_000 },
      ).text,
      "Possibly outdated",
    );
  expect(suggested(text)).toBe("");
  expect(suggested(text.replace(other, own))).toContain("$3,000");
});

test.each([
  ["a longer fence that holds a shorter one", "````md\n```js\n````"],
  ["tildes that hold backticks", "~~~\n```\n~~~"],
  ["code within a line", "```inline``` is code."],
  ["a fence that its list item closes", "- Run:\n  ```\n  make"],
])("prose after %s can be outdated", (_, code) => {
  const shown = suggestionsOf(`${code}\n\nThe harbour retainer is $4,000.`, "The harbour retainer went up to $4,500.");
  expect(shown).toContain("The harbour retainer is $4,000.");
});

test("code cannot be outdated", () => {
  const line = "````\n```\nThe harbour retainer is $4,000.\n````";
  expect(suggestionsOf(line, "The harbour retainer went up to $4,500.")).toBe("");
});
