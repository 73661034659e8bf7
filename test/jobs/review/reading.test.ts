import { expect, test } from "vitest";
import { exportFiles } from "../../support/export.ts";
import { chatter } from "../../support/history.ts";
import { claims } from "../../support/model.ts";
import { LINE, LOG, outdated, pointingAt, reviewed, withFacts } from "../../support/review.ts";
import { reply, say } from "../../support/slack.ts";
import { count, entry, jsonl, manyNotes } from "../../support/team.ts";
import { SESSIONS } from "../../support/transcripts.ts";

const messagesOf = (question) => question.split("# Messages\n")[1].split("\n");

test("a new message comes with the neighbours that were read before, in order, and a reply with its thread", async () => {
  const root = say(30, "How many chairs?");
  const old = [say(31, "Morning."), { ...root, thread_ts: root.ts, reply_count: 1 }, reply(root, 29, "Ten, I think.")];
  const ops = await withFacts(old, []);
  ops.post([...old, reply(root, 2, "actually make it 12"), say(1, "Lunch?")]);
  await ops.review();
  expect(messagesOf(ops.questions()[1])).toEqual([
    "## #ops, 2026-03-11 Wednesday",
    "~05:00 Ada: Morning.",
    "~06:00 Ada: How many chairs?",
    "↳ ~07:00 Ben: Ten, I think.",
    "↳ 2026-03-12 10:00 Ben: actually make it 12",
    "## #ops, 2026-03-12 Thursday",
    "11:00 Ada: Lunch?",
  ]);
});

test("new messages are read first, and later runs work back through the archive", async () => {
  const ops = await reviewed({
    messages: [...chatter(300, 100, 24), say(1, "The newest of all.")],
    model: { tokensPerRun: 5000 },
  });
  const oldestDays = [];
  for (let waiting = 1; waiting > 0; ) ({ waiting } = (await ops.review()).model);
  for (const question of ops.questions()) oldestDays.push(/^## #ops, (\S+)/m.exec(question)[1]);
  expect(ops.questions()[0]).toContain("The newest of all.");
  expect([oldestDays.length > 3, oldestDays]).toEqual([true, oldestDays.toSorted().reverse()]);
});

test("a small vault is sent whole and once, so a message need share no word with the line that it outdates", async () => {
  const said = "they went with the other lot";
  const ops = await withFacts(
    [say(6, "Any news?"), say(5, said)],
    [{ subject: "Acme", quote: said, old: "Acme makes anvils." }],
  );
  expect(count(ops.sent(), LINE)).toBe(1);
  expect(outdated(await ops.compile())).toMatch(/Acme makes anvils.*\n.*they went with the other lot/);
});

test("of a large vault go the lines on the subject, with their note's properties and their table's head", async () => {
  const rates =
    "---\nowner: Ines\n---\nSome words.\n\n| Item | Day rate |\n|---|---|\n| Crane | 900 |\n| Digger | 400 |";
  const ops = await withFacts([say(5, "The digger costs more now."), say(4, "qwx zzt")], [], {
    files: { ...manyNotes(200), "vault/Rates.md": rates },
  });
  const [question] = ops.questions();
  expect(question).toContain("## Rates.md\n owner: Ines\n | Item | Day rate |\n | Digger | 400 |\n");
  expect([question.includes("qwx zzt"), question.includes("Crane"), question.length < 3000]).toEqual([
    true,
    false,
    true,
  ]);
});

test("the standing facts go along, the logged ones too, and those that have ended do not", async () => {
  const first = [say(90, "The van is red."), say(80, "No, the van is green.")];
  const ops = await withFacts(
    first,
    [
      { subject: "van", quote: first[0].text },
      { subject: "van", quote: first[1].text, old: first[0].text },
    ],
    { files: { [LOG]: jsonl(entry("f", "Ines has the keys.", { type: "fact", subject: "Keys" })) } },
  );
  ops.post([...first, say(1, "Lunch?")]);
  await ops.review();
  expect(/# Kept facts\n(.*?)\n\n/s.exec(ops.questions()[1])[1].split("\n")).toEqual([
    "Keys | 2026-03-11 ops: Ines has the keys. [f]",
    "van | 2026-03-09 Ada in #ops: No, the van is green.",
  ]);
});

test("of more facts than fit, those on the subject go along", async () => {
  const logged = Array.from({ length: 400 }, (_, n) =>
    entry(`f${n}`, `Shelf ${n} holds the spare parts.`, { type: "fact", subject: `Shelf${n}` }),
  );
  const old = entry("old", "Wrenfield gets a tenth off.", {
    type: "fact",
    subject: "Wrenfield",
    ts: "2025-01-01T00:00:00Z",
  });
  const ops = await withFacts([say(1, "Wrenfield pays the full price now.")], [], {
    files: { [LOG]: jsonl(old, ...logged) },
  });
  expect([ops.sent().includes(old.summary), count(ops.sent(), "spare parts") < 150]).toEqual([true, true]);
});

test("an agent's answer can be a fact's context, and is never a fact itself", async () => {
  const ops = await reviewed({ messages: [], agent: { conversations: {} } });
  SESSIONS["claude-code"](ops, ops.at("ops"), [
    [3, "When should I bill?", "Shall we always bill on the 5th?"],
    [2, "Yes, do that.", "Billing is on the 5th from now on."],
  ]);
  ops.mock.answer = () =>
    claims(
      { subject: "bill", quote: "Yes, do that.", context: "always bill on the 5th" },
      { subject: "Billing", quote: "Billing is on the 5th from now on." },
    );
  expect((await ops.review()).model.dropped).toBe(1);
  expect(await ops.facts()).toMatchObject([
    { from: "User in Claude Code", context: { from: "ops", quote: "Shall we always bill on the 5th?" } },
  ]);
});

test("a fact of a private channel goes with no other channel's messages", async () => {
  const files = {
    ...exportFiles({ ops: [say(1, "Lunch?")], board: [say(5, "Carl leaves in June.")] }),
    "export/channels.json": '[{"id":"C100","name":"ops"}]',
    "export/groups.json": '[{"id":"G101","name":"board"}]',
  };
  const ops = await reviewed({ messages: [], files, agent: { slack: { channels: ["ops", "board"] } } });
  ops.mock.answer = pointingAt({ subject: "Carl", quote: "Carl leaves in June." });
  await ops.review();
  expect(await ops.facts()).toHaveLength(1);
  expect(ops.questions().map((question) => [question.includes("Carl"), question.includes("Lunch")])).toEqual([
    [true, false],
    [false, true],
  ]);
});

test("a summary that draws on the agent's own memory is not offered", async () => {
  const made = (summary) => [{ subject: "Acme", quote: "cards only", old: "Acme pays by bank transfer.", summary }];
  const options = { files: { "ops/MEMORY.md": "Carl is to be dismissed." } };
  const offered = async (summary) =>
    (await withFacts([say(1, "Acme: cards only")], made(summary), options)).first.found[0].summary;
  expect(await offered("Acme pays by card.")).toBe("Acme pays by card.");
  expect(await offered("Acme pays by card, as Carl is dismissed.")).toBe("Acme: cards only");
});

test("after a time-out the next question is shorter, and no message is given up for that", async () => {
  const ops = await reviewed({ messages: chatter(300, 1, 0.1), model: { timeoutSeconds: 0.2 } });
  ops.mock.hangs = () => true;
  const runs = [];
  for (let run = 0; run < 6; run++) runs.push(await ops.review());
  const [first, second] = ops.questions().map(({ length }) => length);
  expect([second < first / 3, runs.at(-1).model.waiting]).toEqual([true, 300]);
});
