import { describe, expect, test } from "vitest";
import { withoutPastes } from "../../../src/payload/history/pastes.ts";
import { exportTeam } from "../../support/export.ts";
import { BEN, chatter, earlierIn, held, news } from "../../support/history.ts";
import { range } from "../../support/items.ts";
import { reply, say } from "../../support/slack.ts";
import { prose, section, team } from "../../support/team.ts";
import { SESSIONS, withHomes } from "../../support/transcripts.ts";

const PINNED = { pinned_to: ["C100"] };
/** In it, only what is pinned has a place for its own sake. */
const crowded = (messages) =>
  exportTeam([...news(300, 240), ...messages], { agent: { budget: { tokens: 1500 } } }).compile();

test.each(["Do we take the train?", "who has the van these days"])(
  "an answer outside a thread comes with %j, and not with what stands between",
  async (question) => {
    const messages = [
      say(2000, question),
      say(1999.95, "haha", { user: "U3" }),
      say(1999.9, "not me", { ...BEN, ...PINNED }),
    ];
    expect(held((await crowded(messages)).text, messages)).toEqual([true, false, true]);
  },
);

test("of a long message, an answer brings only the question", async () => {
  const asked = say(2000, `${prose(1, 30)}. Shall we take the night train?`);
  const { text } = await crowded([asked, say(1999.9, "yes", { ...BEN, ...PINNED })]);
  expect(text).toMatch(/Ada: … Shall we take the night train\?\n.*Ben: yes\n/);
});

describe("a message that is kept comes with", () => {
  const kept = say(2000, "We take the Harwich ferry for 40 a head.", PINNED);
  test.each([
    ["its author's retraction", say(1980, "scratch that, it was all a mix-up on the part of the office")],
    ["someone else's", say(1999, "no, that is off", BEN)],
    ["a cancellation", say(1980, "cancelled, as it was all a mix-up on the part of the office")],
    ["one in Spanish", say(1980, "olvidadlo, que fue todo un lío de los de la oficina")],
    ["an objection", say(1999.9, "We are not doing this.", BEN)],
    ["an afterthought in any language", say(1999.9, "eikun junalla")],
    ["its author's next number", say(1998, "they talked me down, so let us call it 30 and be done")],
    ["its thread's outcome", reply(kept, 1500, "that is off the table as far as we are concerned here")],
    ["the last word on its subject", say(900, "the Harwich ferry has stopped for all of us, and for good", BEN)],
  ])("%s", async (_, later) => {
    expect(held((await crowded([kept, later])).text, [kept, later])).toEqual([true, true]);
    const unpinned = { ...kept, pinned_to: undefined, text: "We take it." };
    expect((await crowded([unpinned, later])).text).not.toContain(later.text);
  });

  test("a retraction inside a window that is thinned", async () => {
    const later = say(100.6, "actually the Harwich plan is off", BEN);
    const { text } = await crowded([kept, later, ...news(400, 50, 0.25, 1)]);
    expect([section(text, "Slack").includes(later.text), text.includes("Thinned")]).toEqual([true, true]);
  });

  test("a refusal in the middle of its thread", async () => {
    const replies = ["So be it then", "Not approved.", "The game felt slow to me"].map((text, n) =>
      reply(kept, 1900 - n * 9, text),
    );
    expect((await crowded([kept, ...replies])).text).toContain("Not approved.");
  });

  test("a retraction of today, when the rest of the activity leaves little room", async () => {
    const later = say(11, "actually the Harwich plan is off", BEN);
    const files = { "ops/memory/working-context.md": prose(1, 3000) };
    const ops = exportTeam([kept, later, ...chatter(14, 0.1, 0.1)], { files, agent: { budget: { tokens: 1500 } } });
    expect(held((await ops.compile()).text, [kept, later])).toEqual([true, true]);
  });

  test("no thanks", async () => {
    const thanks = [reply(kept, 1999, "Thanks, great!"), say(1999.95, "thanks all")];
    expect(held((await crowded([kept, ...thanks])).text, thanks)).toEqual([false, false]);
  });
});

test("a question that is kept comes with its answer", async () => {
  const messages = [say(2000, "Do we keep the van?", PINNED), say(1999, "no", BEN)];
  expect((await crowded(messages)).text).toMatch(/keep the van\?\n.*Ben: no\n/);
});

test("a long message keeps its sentences and its reactions, and loses its paste and its preview", async () => {
  const diff = range(40, (n) => `+  total_${n} = price(${n});`).join("\n");
  const message = say(900, `We bill in euros from May.\n\`\`\`${diff}\`\`\`\nSee https://example.com/euro`, {
    attachments: [{ from_url: "https://example.com/euro", title: "Ten things about the euro" }],
    reactions: [{ name: "+1", users: ["U2"], count: 1 }],
  });
  expect(earlierIn(await exportTeam([message]).compile()).split("Ada: ")[1]).toBe(
    "We bill in euros from May.\n    | [pasted text]\n    | See https://example.com/euro\n    | [:+1: Ben]\n\n",
  );
});

test.each([
  ["a trace", range(4, (n) => `    at run (/srv/app/job.js:${n}:1)`)],
  ["a log", range(4, (n) => `Jan  5 10:00:0${n} web-1 the worker lost its lease`)],
  [
    "a diff",
    ["diff --git a/a b/a", "@@ -1,2 +1,2 @@", " the first line", "-the old line of it", "+the new line of it"],
  ],
  ["JSON", ["{", ...range(4, (n) => `  "order_${n}": "open",`), "}"]],
])("%s is a paste without a fence too", (_, lines) => {
  const [before, after] = ["This is what stops the nightly job:", "So we turn it off until May."];
  expect(withoutPastes([before, ...lines, after].join("\n"))).toBe(`${before}\n[pasted text]\n${after}`);
});

test.each([
  ["Basic = $40", "Plus = $90", "Team = $200"],
  ["- acme.com is renewed", "- harbor.io lapses", "- pine.net is for sale"],
  ["10:00 doors open", "10:30 talks begin", "12:00 lunch"],
  ["run ```npm ci``` first", "https://example.com/a_b/c/d?e=f", "ada@example.com"],
])("a list such as %j is no paste", (...lines) => {
  const text = ["These are the things that hold from the first of next month, for all of our clients:", ...lines].join(
    "\n",
  );
  expect(withoutPastes(text)).toBe(text);
});

test("an agent's answer is kept as far as the user's next turn needs it", async () => {
  const ops = withHomes(team({}, { conversations: {} }));
  const own = "From now on all invoices for Tarnwick go out on the last Friday, and never by post.";
  SESSIONS["claude-code"](ops, ops.at("ops"), [
    [900, "Compare the two carriers for Spain.", `${prose(1, 120)}. Shall I book the Transfesa slot?`],
    [899.9, "Yes", "It is booked."],
    [899.8, own, "Understood."],
  ]);
  expect(earlierIn(await ops.compile()).match(/(?<=^\S+ )(?:User|ops): .*/gm)).toEqual([
    "User: Compare the two carriers for Spain.",
    "ops: … Shall I book the Transfesa slot?",
    "User: Yes",
    `User: ${own}`,
  ]);
});

test("a suggestion does not stand without what takes its message back", async () => {
  const padding = prose(1, 150);
  const messages = [
    say(9000, `The retainer is now $4,500 a month. ${padding}`),
    say(8999, "scratch that, all of it", BEN),
  ];
  const files = { "vault/Terms.md": "The retainer is $4,000 a month." };
  const pins = news(300).map((message) => ({ ...message, ...PINNED }));
  const { text } = await exportTeam([...pins, ...messages], { files, agent: { budget: { tokens: 3000 } } }).compile();
  expect([section(text, "Possibly outdated").includes("$4,500"), text.includes("scratch that")]).toEqual([true, true]);
});

test("a shared mail, rules in a block, and any block of a pinned message stay", async () => {
  const rules =
    "Never promise a delivery date without asking Ada.\nQuillon always gets a ten percent discount.\nInvoices go out on Mondays.";
  const body = "The lease ends on 30 September and the deposit of 9,000 euros is forfeited. Keys go to the concierge.";
  const command = `deploy --region=eu ${"--with-care ".repeat(12)}`;
  const messages = [
    say(900, `For Okafor: \`\`\`${rules}\`\`\``),
    say(800, "FYI", { files: [{ title: "Lease", plain_text: body }] }),
    say(700, `\`\`\`${command}\`\`\``, PINNED),
  ];
  const earlier = earlierIn(await exportTeam(messages).compile());
  expect([...rules.split("\n"), body, command].filter((part) => !earlier.includes(part))).toEqual([]);
});

test("a reply that was also sent to the channel a week later stands once", async () => {
  const asked = say(900, "Which carrier for Spain?");
  const sent = reply(asked, 600, "Transfesa it is.", { subtype: "thread_broadcast" });
  expect(earlierIn(await exportTeam([asked, sent]).compile()).match(/Transfesa/g)).toHaveLength(1);
});
