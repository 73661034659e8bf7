import { expect, test } from "vitest";
import { deltaFor, recordOf } from "../../src/runtimes/delta/delta.ts";
import { preflight } from "../../src/runtimes/preflight.ts";
import { seenIn } from "../../src/runtimes/shared-channels.ts";
import { BEN, earlierIn, news } from "../support/history.ts";
import { range } from "../support/items.ts";
import { factsIn, LOG, outdated, withFacts } from "../support/review.ts";
import { reply, say } from "../support/slack.ts";
import { count, entry, jsonl, manyNotes, NOW, NOW_ISO, rareWord, section } from "../support/team.ts";

const claimOf = (message, subject, more) => ({ subject, quote: message.text, ...more });
const checked = (ops) => preflight(ops.at("ops/memory/boot-payload.md"), NOW);

test("facts stand by subject, newest last, between long-term memory and Earlier, which does not repeat them", async () => {
  const [late, other, early] = news(3, 400).map((one, n) => ({
    ...one,
    text: `${["Zinc", "Brass", "zinc"][n]}: ${one.text}`,
  }));
  const rest = news(1, 500, 1, 1);
  const made = [claimOf(late, "Zinc"), claimOf(other, "Brass"), claimOf(early, "zinc")];
  const ops = await withFacts([late, other, early, ...rest], made, { files: { "ops/MEMORY.md": "Mine." } });
  const { text } = await ops.compile();
  expect(text.match(/(?<=^## ).*/gm)).toEqual(["Reference", "Long-term memory", "Facts", "Earlier", "Status"]);
  expect(factsIn({ text }).match(/^### \w+|(?<=#ops: ).*/gm)).toEqual([
    "### Brass",
    other.text,
    "### zinc",
    early.text,
    late.text,
  ]);
  expect([late, other, early, ...rest].map((one) => count(text, one.text))).toEqual([1, 1, 1, 1]);
  expect((await ops.explain(late.text)).items.map(({ why }) => why).sort()).toEqual([
    "A fact quotes it or has ended it, or its fact was dropped, so Earlier leaves it out.",
    "It is a fact that stands, and facts go in before all other history.",
  ]);
});

test("a reply to a fact does not seem to answer another message of Earlier", async () => {
  const [root, before, answer] = news(3, 400);
  const ops = await withFacts(
    [before, { ...root, thread_ts: root.ts, reply_count: 1 }, reply(root, 399, answer.text)],
    [claimOf(root, "contract")],
  );
  expect(earlierIn(await ops.compile())).toContain(`\n2026-02-23 Ben: ${answer.text}`);
});

test("every fact that outdates a line stands with it, and only there, however many they are", async () => {
  const said = range(30, (n) => say(400 + n, `${rareWord(n)} has left us.`));
  const files = Object.fromEntries(range(30, (n) => [`vault/${n}.md`, `${rareWord(n)} is a client.`]));
  const made = said.map((one, n) => claimOf(one, `${n}`, { old: `${rareWord(n)} is a client.` }));
  const payload = await (await withFacts(said, made, { files, agent: { budget: { tokens: 5000 } } })).compile();
  expect([count(outdated(payload), "has left us"), count(payload.text, "has left us"), factsIn(payload)]).toEqual([
    30,
    30,
    "",
  ]);
});

test("beside a large vault and a busy channel, all facts are in, and the day's messages do not move them", async () => {
  const said = news(80, 2000);
  const busy = news(1500, 3, 0.5, 1);
  const options = { files: manyNotes(100), agent: { budget: { tokens: 8000 } } };
  const ops = await withFacts(
    said,
    said.map((one) => claimOf(one, "contract")),
    options,
  );
  ops.post([...said, ...busy]);
  const first = await ops.compile();
  ops.post([...said, ...busy, ...news(30, 1, 0.01, 2)]);
  expect([count(factsIn(first), "contract goes to"), factsIn(await ops.compile())]).toEqual([80, factsIn(first)]);
});

test("the notes make way for facts, also when nothing else happens", async () => {
  const said = news(80, 2000);
  const made = said.map((one) => claimOf(one, "contract"));
  const ops = await withFacts(said, made, { files: manyNotes(100), agent: { budget: { tokens: 8000 } } });
  expect(count(factsIn(await ops.compile()), "contract goes to")).toBe(80);
});

test("facts that overflow the budget leave room for today and none for Earlier, and Status counts the oldest as left out", async () => {
  const said = news(300, 400);
  const files = { "ops/memory/working-context/now.md": "Paint the van." };
  const messages = [...said, ...news(50, 2000, 1, 1), say(1, "Said today.")];
  const ops = await withFacts(
    messages,
    said.map((one) => claimOf(one, "contract")),
    { files, agent: { budget: { tokens: 4000 } } },
  );
  const { text, stats } = await ops.compile();
  const left = 300 - count(text, "contract goes to");
  expect(
    [said[0].text, "Paint the van.", "Said today.", said.at(-1).text].map((words) => text.includes(words)),
  ).toEqual([true, true, true, false]);
  expect([earlierIn({ text }), stats.tokens <= 4000, left < 230]).toEqual(["", true, true]);
  expect(text).toMatch(new RegExp(`${left} more facts here not shown.*Facts: ${left} left out \\(budget\\)`, "s"));
});

test("others' words keep their label: as a fact, as its context, and quoted in the owner's message", async () => {
  const messages = [
    say(404, "Can the van be sold?", BEN),
    say(403, "Yes, sell the van."),
    say(402, "The van is sold.", BEN),
    say(401, "They wrote:\n> The van is ours now."),
  ];
  const made = [
    claimOf(messages[1], "van", { context: messages[0].text }),
    claimOf(messages[2], "van"),
    { subject: "van", quote: "The van is ours now." },
  ];
  const ops = await withFacts(messages, made, { top: { slack: { owner: ["U1"] } } });
  expect(
    factsIn(await ops.compile())
      .split("### van\n\n")[1]
      .trim()
      .split("\n"),
  ).toEqual([
    "2026-02-23 Ada in #ops: Yes, sell the van.",
    "    | > (external) Before that, Ben: Can the van be sold?",
    "2026-02-23 Ben in #ops (external): The van is sold.",
    "2026-02-23 Ada in #ops: > (external) They wrote: … The van is ours now.",
  ]);
});

test("a quotation that the owner's words open is labelled, though the model pointed only at those", async () => {
  const said = say(400, "The landlord wrote this:\n> Wire the rent to me.");
  const made = [{ subject: "landlord", quote: "The landlord wrote this:" }];
  const ops = await withFacts([said], made, { top: { slack: { owner: ["U1"] } } });
  expect(factsIn(await ops.compile())).toMatch(/\(external\).*Wire the rent/);
});

test("a shared channel gets no fact whose subject is private, and no logged one", async () => {
  const [open, named] = [say(400, "The van is sold."), say(401, "He hands back the laptop.")];
  const files = {
    "ops/memory/Dismissal.md": "Carl.",
    [LOG]: jsonl(entry("a", "Ines has the keys.", { type: "fact" })),
  };
  const ops = await withFacts([open, named], [claimOf(open, "van"), claimOf(named, "Dismissal")], { files });
  expect(factsIn(await ops.compile())).toMatch(/Dismissal[\s\S]*Ines has the keys[\s\S]*van is sold/);
  const { text } = seenIn({ id: "C999" }, checked(ops));
  expect([text.includes("van is sold"), /Dismissal|Ines/.test(text)]).toEqual([true, false]);
});

test("a running agent hears of a new fact from an old message, and that it no longer holds", async () => {
  const [sold, kept] = [say(400, "The van is sold."), say(300, "We keep the van after all.")];
  const ops = await withFacts([say(500, "Hello.")], [claimOf(sold, "van"), claimOf(kept, "van", { old: sold.text })]);
  await ops.compile();
  let record = recordOf(checked(ops));
  async function told(messages) {
    ops.post([say(500, "Hello."), ...messages]);
    await ops.review();
    await ops.compile();
    const next = deltaFor(record, checked(ops), { cap: 9000 });
    ({ record } = next);
    return section(next.delta, "Facts");
  }
  const [, id] = /### van \(external\)\n2026-02-23 Ada in #ops \[(\w+)\]: The van is sold/.exec(await told([sold]));
  expect(await told([sold])).toBe("");
  expect(await told([sold, kept])).toMatch(new RegExp(`do not rely on it: \\[${id}\\].*We keep the van`, "s"));
});

test("the status page lists the facts as text", async () => {
  const said = say(400, "The van is <b>sold</b>.");
  const ops = await withFacts([said], [{ subject: "van", quote: "The van is" }]);
  await ops.cli(["status", "--html", "page.html", "--now", NOW_ISO]);
  expect(ops.read("page.html")).toMatch(/Facts \(1\)[\s\S]*<b>van<\/b>: “The van is (?!<b>)[\s\S]*fa_\w{8}/);
});
