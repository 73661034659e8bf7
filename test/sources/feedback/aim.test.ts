import fs from "node:fs";
import { expect, test } from "vitest";
import { decide } from "../../../src/jobs/review/decide.ts";
import { review } from "../../../src/jobs/review/review.ts";
import { say, slackTeam } from "../../support/slack.ts";
import { entry, jsonl, NOW, team } from "../../support/team.ts";

const LOG = "ops/memory/feedback-log.jsonl";
const OLD = "Payment terms are 30 days.";
const about = (name, more = {}) =>
  entry(name, `${name}'s payment terms are 45 days.`, { replaces: "Payment terms are 30 days", ...more });

/** For each mark in a note, the note and the id in the mark. */
const marksIn = (text) =>
  text
    .split(/^### /m)
    .filter((part) => /^.*\.md\n/.test(part))
    .flatMap((part) =>
      [...part.matchAll(/SUPERSEDED by feedback ([^:]+)/g)].map(([, id]) => `${part.split("\n")[0]} ${id}`),
    )
    .sort();

async function marked(notes, ...entries) {
  const files = Object.fromEntries(Object.entries(notes).map(([name, text]) => [`vault/${name}`, text]));
  return marksIn((await team({ ...files, [LOG]: jsonl(...entries) }).compile()).text);
}

test.each([
  ["by its name, though the two are identical", { "Acme.md": OLD, "Birch.md": OLD }, ["Acme.md Acme"]],
  ["by a part of its name", { "Acme Ltd.md": OLD, "Birch Ltd.md": OLD }, ["Acme Ltd.md Acme"]],
  ["by its folder", { "Acme/Deal.md": OLD, "Birch/Deal.md": OLD }, ["Acme/Deal.md Acme"]],
  ["by an alias", { "1.md": `---\naliases: [Acme]\n---\n${OLD}`, "2.md": OLD }, ["1.md Acme"]],
  ["after it was mended", { "Acme.md": "Payment terms are 45 days.", "Birch.md": OLD }, []],
  [
    "by a heading, after that part was mended",
    { "All.md": `## Acme\nPayment terms are 45 days.\n## Birch\n${OLD}` },
    [],
  ],
  ["when it says nothing on the matter", { "Clients/Acme.md": "Anvils.", "Clients/Birch.md": OLD }, []],
])("a summary names a note %s, and no other is marked", async (_, notes, expected) => {
  expect(await marked(notes, about("Acme"))).toEqual(expected);
});

test("a summary that names none of the notes marks them all, whoever else it names", async () => {
  const notes = { "Terms.md": OLD, "FAQ.md": `Yes. ${OLD}`, "Dana.md": "Our accountant." };
  const said = about("all", { summary: "Dana says that payment terms are 45 days." });
  expect(await marked(notes, said)).toEqual(["FAQ.md all", "Terms.md all"]);
});

test("a record of who said it does not make that person the subject", async () => {
  const said = about("all", { summary: "Dana says that payment terms are 45 days.", channel: "sales" });
  const ops = team({
    "vault/Terms.md": OLD,
    "ops/memory/MEMORY.md": "Dana told us that payment terms are 45 days.",
    "ops/memory/2026-03-11.md": `## Call with Dana\nI thought: ${OLD}`,
    [LOG]: jsonl(said),
  });
  await review(await ops.config(), { now: NOW });
  expect(marksIn((await ops.compile()).text)).toContain("Terms.md all");
});

test.each([
  ["headings", `## Acme\n\n${OLD} A\n\n## Birch\n\n${OLD} B`],
  ["list items", `- Acme\n  - ${OLD} A\n- Birch\n  - ${OLD} B`],
  ["rows", `| Birch | ${OLD} B |\n| Acme | ${OLD} A |`],
])("within one note, %s tell the clients apart", async (_, note) => {
  const { text } = await team({ "vault/Clients.md": note, [LOG]: jsonl(about("Acme")) }).compile();
  expect(text.match(/(?<=45 days.\] )[AB]/g)).toEqual(["A"]);
});

test("`note` goes before the names in a summary, and one that names no note marks nothing and is a warning", async () => {
  const notes = { "Acme.md": OLD, "Birch.md": OLD };
  expect(await marked(notes, about("Acme", { note: "Birch.md" }))).toEqual(["Birch.md Acme"]);
  const { text } = await team({ "vault/Acme.md": OLD, [LOG]: jsonl(about("Acme", { note: "Gone.md" })) }).compile();
  expect([marksIn(text), text.includes('Acme marks nothing, as "Gone.md" names no note')]).toEqual([[], true]);
});

test("two clients' corrections of the same words are two facts", async () => {
  const later = about("Birch", { ts: "2026-03-12T09:00:00Z", summary: "Birch's payment terms are 60 days." });
  const { text } = await team({
    "vault/Acme.md": OLD,
    "vault/Birch.md": OLD,
    [LOG]: jsonl(about("Acme"), later),
  }).compile();
  expect([marksIn(text), text.match(/SUPERSEDED by/g).length]).toEqual([["Acme.md Acme", "Birch.md Birch"], 2]);
});

test("a message or a task about another client is not marked", async () => {
  const task = `- [ ] ${OLD} 📅 2026-03-13`;
  const files = { "vault/Acme.md": task, "vault/Birch.md": task, [LOG]: jsonl(about("Acme")) };
  const { text } = await (await slackTeam([say(50, `Acme: ${OLD}`), say(49, `Birch: ${OLD}`)], { files })).compile();
  const lines = text.split("## Tasks")[1].match(/.*SUPERSEDED.*/g);
  expect(lines).toEqual([expect.stringContaining("(Acme.md)"), expect.stringContaining("Ada: Acme:")]);
});

test("a correction marks only notes that its agent sees, by whatever path another agent reaches them", async () => {
  const sales = { workspace: "sales", docs: [{ root: "link" }, { root: "own" }] };
  const general = about("all", { summary: "Payment terms are 45 days." });
  const ops = team(
    { "vault/Ours.md": OLD, "own/Theirs.md": `No. ${OLD}`, [LOG]: jsonl(general) },
    {},
    { agents: { sales } },
  );
  fs.symlinkSync("vault", ops.at("link"));
  const { payloads } = await ops.compile();
  expect(payloads.map(({ text }) => marksIn(text))).toEqual([["Ours.md all"], ["Ours.md all"]]);
});

const CLIENTS = { "Acme.md": `Anvils. ${OLD}`, "Birch.md": `Boats. ${OLD}` };

test("a summary that names one note does not mark another whose name only starts so", async () => {
  expect(await marked({ "Acme.md": OLD, "Acme Labs.md": OLD }, about("Acme"))).toEqual(["Acme.md Acme"]);
});

test("an entry that is logged again for another note leaves the first note unmarked", async () => {
  const again = about("Birch", { supersedes: "Acme", ts: "2026-03-11T10:00:00Z" });
  expect(await marked(CLIENTS, about("Acme"), again)).toEqual(["Birch.md Birch"]);
});

test.each([
  ["quotes the general entry", 60, 45, ["Acme.md all", "Birch.md own"]],
  ["quotes the note", 60, 30, ["Acme.md all", "Birch.md own"]],
  ["goes back to the note's value", 30, 45, ["Acme.md all"]],
])("an exception for one client that %s takes that client's note over", async (_, days, old, expected) => {
  const general = about("all", { summary: "Payment terms are 45 days." });
  const own = entry("own", `Birch's terms are ${days} days.`, { replaces: `Payment terms are ${old} days` });
  expect(await marked(CLIENTS, general, { ...own, note: "Birch.md" })).toEqual(expected);
  expect(await marked(CLIENTS, general, own)).toEqual(expected);
});

test("accepting a suggestion about one property marks that property alone", async () => {
  const note = "---\nretainer: $4,000\nseats: 20\nstatus: active\n---\nAnvils.";
  const ops = await slackTeam([say(2, "The Acme retainer is now $4,500.")], { files: { "vault/Acme.md": note } });
  await ops.compile();
  const config = await ops.config();
  const [{ id }] = (await review(config, { now: NOW })).found;
  await decide(config, { accept: [id], reject: [], now: NOW });
  expect((await ops.compile()).text).toMatch(/^retainer: \$4,000 \[SUPERSEDED[^\]]*\] · seats: 20 · status: active$/m);
});
