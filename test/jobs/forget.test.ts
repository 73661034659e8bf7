import fs from "node:fs";
import { expect, test } from "vitest";
import { finderOf, withoutLinesHolding } from "../../src/base/text/phrase.ts";
import { findWords, forgetWords } from "../../src/jobs/forget/forget.ts";
import { hide } from "../../src/jobs/forget/hide.ts";
import { gatherKnowledge } from "../../src/jobs/recall/knowledge.ts";
import { exportTeam } from "../support/export.ts";
import { filesHolding, LOG, SECRET, withSecret } from "../support/forget.ts";
import { reply, say } from "../support/slack.ts";
import { entry, jsonl, NOW, NOW_ISO, team } from "../support/team.ts";

const forget = async (ops, more = {}) => forgetWords(await ops.config(), { words: SECRET, now: NOW, ...more });
async function recalls(ops, index) {
  const config = await ops.config();
  return /harbour/i.test((await gatherKnowledge(config, config.agents[index], NOW)).recall("quince").text);
}

test.each([
  ["Carl leaves", "So **CARL**\nleaves, then.", true],
  ["91,000", "It is 91000 a year.", true],
  ["Größe café", "gro\u0308ße: cafe\u0301", true],
  ["给卡尔加薪", "我们决定给卡尔加薪了", true],
  ["Zoe Muller", "Ask Zoë Müller.", true],
  ["김민수", "김민수가 퇴사합니다", true],
  ["$910", "It is $9.10.", false],
  ["Carl", "Carlos stays.", false],
  ["Carl leaves", "Leaves for Carl.", false],
])("%j in %j: %s", (words, text, expected) => {
  expect(finderOf(words)(text)).toBe(expected);
});

test("words that run over a line's end take their paragraph, and no more", () => {
  expect(withoutLinesHolding("A.\n\nSo Carl\nleaves.\n\nB.\nCarl leaves!", finderOf("Carl leaves"), "•")).toBe(
    "A.\n\n•\n\nB.\n•",
  );
});

test("without a yes, it shows each place and changes nothing", async () => {
  const ops = await withSecret();
  const before = ops.tree();
  const { stdout, code } = await ops.cli(["forget", SECRET]);
  for (const kind of ["archive", "feedback", "inbox", "old payloads", "cache", "payload"])
    expect(stdout).toMatch(new RegExp(`^${kind}: /`, "m"));
  expect(stdout).toMatch(/Ada: Remember: quince harbour\.[\s\S]*vault\/Plans\.md[\s\S]*Nothing was erased/);
  expect([code, ops.tree()]).toEqual([0, before]);
});

test("it is gone from all that we store, stays gone, and nothing else is lost", async () => {
  const ops = await withSecret();
  const own = filesHolding(ops).filter((file) => /^(?:vault|claude)\/|drop/.test(file));
  const { files, left } = await forget(ops);
  expect([filesHolding(ops), left]).toEqual([own, []]);
  expect([...files.notes, ...files.others].sort()).toEqual(own.map(ops.at));

  // The second time, as on a new machine that has only the record.
  for (const lost of [[], ["archive", "cache"]]) {
    for (const folder of lost) fs.rmSync(ops.at(`.boot-payload/${folder}`), { recursive: true });
    const { text, stats } = await ops.compile();
    for (const kept of [
      "Lunch at noon",
      "Noted, thanks",
      "Ship in May",
      "Keep drafts short",
      "Hello there",
      "Ordinary mail",
    ])
      expect(text).toContain(kept);
    expect([filesHolding(ops), stats.warnings, stats.stale, await recalls(ops, 0)]).toEqual([own, [], [], false]);
  }
  expect((await ops.cli(["inbox", "list", "--all"])).stdout).not.toMatch(/quince/i);
});

test("what is said later is news, whatever its words", async () => {
  const ops = await withSecret();
  await forget(ops);
  const later = Date.now() + 60_000;
  ops.slack.channels[0].messages.push({ ...say(0, `We may name ${SECRET} now.`), ts: (later / 1000).toFixed(6) });
  expect((await ops.compile({ now: later + 1000 })).text).toContain(`We may name ${SECRET} now.`);
});

test("an export does not bring it back, with or without an archive", async () => {
  const parent = say(3, `The ${SECRET} deal.`);
  for (const agent of [{}, { history: { days: 0 } }]) {
    const ops = exportTeam([parent, reply(parent, 2, "Agreed.")], { agent });
    await ops.compile();
    const { files } = await forget(ops);
    fs.rmSync(ops.at(".boot-payload/cache"), { recursive: true });
    expect((await ops.compile()).text).toContain("Agreed.");
    expect(filesHolding(ops).map(ops.at)).toEqual(files.others);
  }
});

test("a mailbox does not bring it back", async () => {
  const mail = (n, text) =>
    `From: Mara <m@x.example>\nDate: Thu, 12 Mar 2026 09:00:00 +0000\nMessage-ID: <${n}@x.example>\nSubject: Note ${n}\n\n${text}\n`;
  const files = { "mail/new/1": mail(1, SECRET), "mail/new/2": mail(2, "Stays."), "mail/cur/.keep": "" };
  const ops = team(files, { inbox: {} }, { inbox: { accounts: [{ type: "maildir", path: "mail" }] } });
  const sync = () => ops.cli(["inbox", "sync", "--now", NOW_ISO]);
  await sync();
  expect((await forget(ops)).places).toMatchObject([{ kind: "inbox" }]);
  await sync();
  expect([(await ops.compile()).text.includes("Stays."), filesHolding(ops)]).toEqual([true, ["mail/new/1"]]);
});

test("a log keeps every other byte, and an entry that was retired stays so", async () => {
  const odd = '{ "summary": "Tabs,  please.", "ts": "2026-03-11" }\r\n';
  const lines = [entry("a", "The fee is 40."), entry("b", `The fee is ${SECRET}.`, { supersedes: "a" })];
  const ops = team({ [LOG]: `${odd}${jsonl(...lines)}{"summary": "torn ${SECRET}` });
  await forget(ops);
  expect(ops.read(LOG).startsWith(odd + jsonl(lines[0]))).toBe(true);
  expect([filesHolding(ops), (await ops.compile()).text.includes("fee is 40")]).toEqual([[], false]);
});

test("to forget a private correction publishes no later one, and to forget an old value keeps the new", async () => {
  const replaces = "team has 14 people";
  const lines = [
    entry("a", `The team has 9 people after ${SECRET}.`, { channel: "people", replaces }),
    entry("b", "The team has 7 people.", { ts: NOW_ISO, replaces }),
    entry("c", "The fee is 45.", { replaces: `fee is ${SECRET}` }),
  ];
  const agents = { sales: { workspace: "sales", docs: [{ root: "vault" }] } };
  const ops = team({ [LOG]: jsonl(...lines), "vault/Team.md": "The team has 14 people." }, {}, { agents });
  await forget(ops);
  const { payloads } = await ops.compile();
  expect(payloads.map(({ text }) => [text.includes("has 7 people"), text.includes("fee is 45")])).toEqual([
    [true, true],
    [false, false],
  ]);
});

test("a reaction, a property and a note's name take no more than they must, and Status counts that note", async () => {
  const files = {
    "vault/Birch.md": "---\nowner: Ben\nrenewal: May\n---\nA client.",
    "vault/Ben.md": "Joined in June.",
  };
  const ops = exportTeam([say(2, "We launch.", { reactions: [{ name: "eyes", users: ["U2"], count: 1 }] })], { files });
  expect((await ops.compile()).text).toMatch(/We launch\..*Ben/);
  await forget(ops, { words: "Ben" });
  expect((await ops.compile()).text).toMatch(
    /^(?![\s\S]*Ben)[\s\S]*\(forgotten\) · renewal: May[\s\S]*We launch\.[\s\S]*1 left out \(forgotten\)/,
  );
});

test("an archive that cannot be changed is a fault, and status says that the work is unfinished", async () => {
  const ops = exportTeam([say(2, SECRET), say(1, "Stays.")]);
  await ops.compile();
  const progress = Object.keys(ops.tree(".boot-payload/archive")).find((file) => file.endsWith("progress.json"));
  ops.write({ [progress]: '{"v":99}\n' });
  expect((await forget(ops)).faults).toEqual([expect.stringContaining("could not be changed")]);
  expect((await ops.cli(["status", "--now", NOW_ISO])).stdout).toContain("did not finish");
});

test("an item that a program adds again stays gone", async () => {
  const ops = team({}, { inbox: {} });
  const add = () => ops.cli(["inbox", "add", "--channel", "email", "--from", "Dana", "--id", "m1", "--text", SECRET]);
  await add();
  await forget(ops);
  await add();
  expect(filesHolding(ops)).toEqual([]);
});

test("a correction whose note is forgotten marks no other note", async () => {
  const line = "The contract ends in May.";
  const fix = entry("a", "It ends in June.", { replaces: "contract ends in May", note: `${SECRET}.md` });
  const ops = team({ [LOG]: jsonl(fix), [`vault/${SECRET}.md`]: `${line} Signed.`, "vault/Dina.md": line });
  await forget(ops);
  expect((await ops.compile()).text).toContain(`### Dina.md\n\n${line}\n`);
});

test("a log that is one indented list stays one", async () => {
  const ops = team({ [LOG]: JSON.stringify([entry("a", "Stays."), entry("b", SECRET)], null, 2) });
  await forget(ops);
  expect(JSON.parse(ops.read(LOG)).map(({ summary }) => summary)).toEqual(["Stays.", "(forgotten)"]);
});

test("for one agent, what another reads too stays for that one", async () => {
  const ops = await withSecret();
  const { places } = await forget(ops, { agent: "ops" });
  expect(places.filter(({ stays }) => stays).map(({ kind }) => kind)).toEqual(["archive", "cache"]);
  expect((await ops.compile()).payloads.map(({ text }) => /quince/i.test(text))).toEqual([false, true]);
  expect([await recalls(ops, 0), /quince/i.test(ops.read(LOG))]).toEqual([false, false]);
});

test("an agent only hides, only from itself, and a person undoes it", async () => {
  const ops = await withSecret();
  const { text } = await ops.compile();
  const stored = async () => findWords(await ops.config(), { words: SECRET }).places.flatMap(({ texts }) => texts);
  const before = await stored();
  const id = hide(ops.at(".boot-payload"), "ops", SECRET, NOW);
  expect((await ops.compile()).payloads.map((payload) => /quince/i.test(payload.text))).toEqual([false, true]);
  expect([await recalls(ops, 0), await recalls(ops, 1), await stored()]).toEqual([false, true, before]);
  expect(ops.read(`.boot-payload/forgotten/${id}.json`)).not.toMatch(/quince|harbour/i);
  expect((await ops.cli(["status", "--now", NOW_ISO])).stdout).toContain(id);
  expect((await ops.json(["forget", "--hidden"])).hidden).toMatchObject([
    { id, agent: "ops", texts: expect.arrayContaining([`Ada: Remember: ${SECRET}.`]) },
  ]);
  await ops.cli(["forget", "--undo", id]);
  expect((await ops.compile()).text).toBe(text);
});

test.each([
  [["--channel", "#ops"], /Lunch at noon|Noted, thanks/, "Hello there"],
  [["--agent", "ops", "--archive"], /Hello there/, "Lunch at noon"],
])("forget %j leaves no copy, and the rest", async (flags, gone, kept) => {
  const ops = await withSecret();
  expect((await ops.cli(["forget", ...flags, "--yes", "--now", NOW_ISO])).code).toBe(0);
  const copies = () => filesHolding(ops, gone).filter((file) => !file.startsWith("claude/"));
  expect(copies()).toEqual([]);
  const { text, stats } = await ops.compile();
  expect([copies(), text.includes(kept), stats.warnings]).toEqual([[], true, []]);
});

test.each([
  [[]],
  [["a"]],
  [["--channel", "nowhere"]],
  [["--archive"]],
  [["--undo", "fg_1"]],
  [["words", "--agent", "nobody"]],
])("forget %j is wrong usage", async (flags) => {
  expect((await team().cli(["forget", ...flags, "--yes"])).code).toBe(2);
});

test("a forgotten line stays gone when its note is renamed", async () => {
  const ops = team({ "vault/Plans.md": "We buy Zanzibar Mills.\n\nBread costs 4." });
  await ops.cli(["forget", "Zanzibar Mills", "--yes"]);
  fs.renameSync(ops.at("vault/Plans.md"), ops.at("vault/Ideas.md"));
  expect((await ops.compile()).text).toContain("(forgotten)\n\nBread costs 4.");
  expect(JSON.stringify(ops.tree(".boot-payload"))).not.toContain("Zanzibar");
});
