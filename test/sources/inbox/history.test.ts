import fs from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { startRun } from "../../../src/jobs/run.ts";
import { allItemsOf } from "../../../src/sources/archive/agent-archive.ts";
import { syncInbox } from "../../../src/sources/inbox/sync.ts";
import { archivesOf } from "../../../src/sources/index.ts";
import { ADA, letter } from "../../support/mail.ts";
import { knowledgeOf, recallIn } from "../../support/recall.ts";
import { count, DAY, jsonl, NOW, NOW_ISO, prose, rareWord, section, team } from "../../support/team.ts";

const SAM = "Sam Ortiz <sam@client.example>";
const DOCTOR = "Dr Vale <results@lab.clinic.example>";
const TOP = { inbox: { accounts: [{ type: "maildir", name: "work", path: "mail" }] } };

/** `mails` are by their paths in a maildir. */
function mailbox(mails, agent = {}, { files = {}, agents } = {}) {
  const ops = team(
    { "mail/cur/.keep": "", "mail/.Sent/cur/.keep": "", ...files },
    { inbox: { history: true }, ...agent },
    { ...TOP, agents },
  );
  const deliver = (more) =>
    ops.write(Object.fromEntries(Object.entries(more).map(([name, text]) => [`mail/${name}`, text])));
  deliver(mails);
  const sync = async () => (await syncInbox(await ops.config(), NOW)).accounts[0];
  return {
    ...ops,
    deliver,
    sync,
    async payload() {
      await sync();
      return (await ops.compile()).text;
    },
    /** The last word of each archived mail that the agent sees, after that of its thread's first. */
    async archived() {
      const config = await ops.config();
      const items = archivesOf(config.agents[0], startRun(config, { now: NOW })).flatMap((one) => allItemsOf(one, NOW));
      const wordOf = (id) => items.find((item) => item.id === id).text.match(/\w+(?=\W*$)/)[0];
      return items.map(({ id, parent }) => (parent ? `${wordOf(parent.id)}>${wordOf(id)}` : wordOf(id))).sort();
    },
  };
}

const THREAD = {
  "cur/1:2,RS": letter("a", SAM, "From now on Gideon Marsh signs our contracts.", { day: "2021-05-03" }),
  ".Sent/cur/2:2,S": letter("b", ADA, "Noted, we will post them to Gideon in Camden.", {
    to: SAM,
    day: "2021-05-04",
    answers: ["a"],
  }),
};

test("mail that was read comes into Earlier as a thread with the user's reply, however old, and only with the key", async () => {
  const ops = mailbox(THREAD);
  expect(section(await ops.payload(), "Earlier")).toContain(`### Mail in work (external)

2021-05-03 ${SAM}: Contract
    | From now on Gideon Marsh signs our contracts.
  ↳ 2021-05-04 ${ADA}, to sam@client.example: Noted, we will post them to Gideon in Camden.
`);
  expect((await recallIn(ops, "who signs contracts")).text).toMatch(
    /Mail in work \(external\)[\s\S]*Gideon Marsh signs/,
  );
  const without = mailbox(THREAD, { inbox: {} });
  await without.payload();
  expect(JSON.stringify([without.tree("ops"), without.tree(".boot-payload")])).not.toContain("Gideon");
});

test("what waits, bulk mail, drafts and junk are not archived; a list's mail that the user answered is", async () => {
  const one = (word, more) => letter(word, SAM, word, { subject: word, ...more });
  const ops = mailbox({
    "new/1": one("unread"),
    "cur/2:2,S": one("read"),
    "cur/3:2,FS": one("flagged"),
    "cur/4:2,S": one("bulk", { "List-Unsubscribe": "<mailto:x@y.example>" }),
    "cur/5:2,RS": one("list", { "List-Id": "<team.example>" }),
    "cur/6:2,DS": one("draft"),
    "cur/7:2,FS": one("oldflag"),
    ".Archive/cur/8:2,S": one("filed"),
    ".Archive/cur/9:2,S": one("read"),
    ".Junk/cur/10:2,S": one("junk"),
    ".Private/cur/11:2,S": one("private"),
  });
  fs.utimesSync(ops.at("mail/cur/7:2,FS"), new Date(NOW - 30 * DAY), new Date(NOW - 30 * DAY));
  expect((await ops.sync()).history).toEqual({ archived: 4, waiting: 0 });
  expect(await ops.archived()).toEqual(["filed", "list", "oldflag", "read"]);
});

test("a mail moves from Inbox to Earlier once it is read, stays when it is filed away, and goes when it is deleted", async () => {
  const ops = mailbox({
    "cur/1:2,": letter("a", SAM, "Gideon Marsh signs our contracts.", { day: "2026-03-12T09:00Z" }),
  });
  let at = "cur/1:2,";
  async function after(place) {
    ops.deliver({ [place]: "" });
    fs.renameSync(ops.at(`mail/${at}`), ops.at(`mail/${place}`));
    at = place;
    const payload = await ops.payload();
    return ["Inbox", "Earlier"].filter((title) => section(payload, title).includes("Gideon"));
  }
  expect(section(await ops.payload(), "Inbox")).toContain("Gideon");
  expect(await after("cur/1:2,S")).toEqual(["Earlier"]);
  expect(await after(".Clients/cur/1:2,S")).toEqual(["Earlier"]);
  expect(await after(".Trash/cur/1:2,S")).toEqual([]);
  expect(JSON.stringify(ops.tree(".boot-payload/archive"))).not.toContain("Gideon");
  expect(await after("cur/2:2,S")).toEqual(["Earlier"]);
});

test("what was never opened, or is bulk, is kept when it is filed or belongs to a thread", async () => {
  const ops = mailbox({
    ...THREAD,
    "cur/3:2,": letter("c", SAM, "moved", { answers: ["a"] }),
    "cur/4:2,": letter("d", SAM, "stranger"),
    "cur/5:2,S": letter("e", SAM, "group", { answers: ["a"], "List-Id": "<sales.example>" }),
    ".Archive/cur/6:2,": letter("f", SAM, "filed"),
  });
  for (const name of ["3:2,", "4:2,"])
    fs.utimesSync(ops.at(`mail/cur/${name}`), new Date(NOW - 30 * DAY), new Date(NOW - 30 * DAY));
  await ops.sync();
  expect(await ops.archived()).toEqual([
    "contracts",
    "contracts>Camden",
    "contracts>group",
    "contracts>moved",
    "filed",
  ]);
  fs.renameSync(ops.at("mail/cur/4:2,"), ops.at("mail/cur/4:2,S"));
  await ops.sync();
  expect(await ops.archived()).toContain("stranger");
});

test("the folders beside an Inbox that `path` names are found, and the account's archive can be erased by its name", async () => {
  const ops = mailbox({ "INBOX/cur/1:2,RS": THREAD["cur/1:2,RS"], "Sent/cur/2:2,S": THREAD[".Sent/cur/2:2,S"] });
  ops.configure(
    { inbox: { history: true } },
    { inbox: { accounts: [{ type: "maildir", name: "work", path: "mail/INBOX" }] } },
  );
  await ops.sync();
  expect(await ops.archived()).toEqual(["contracts", "contracts>Camden"]);
  await ops.cli(["forget", "--channel", "work", "--yes"]);
  expect([(await ops.sync()).history.archived, await ops.archived()]).toEqual([0, []]);
});

test("a price that was haggled over comes with the one that was agreed, and without the thanks", async () => {
  const says = [
    "What would a retainer for Copperleaf cost?",
    "The Copperleaf retainer is $4,000 a month.",
    "Could you do $3,500?",
    "OK, we can do $3,600.",
    "Deal.",
    "Great, thanks!",
  ];
  const signed = (words, n) =>
    `Hi there,\n\n${words}\n\nBest regards,\n${n % 2 ? "Ada Lund\nLund Studio" : "Sam Ortiz\nCopperleaf Dental, 207 555 0100"}`;
  const thread = says.map((words, n) => [
    `${n % 2 ? ".Sent/" : ""}cur/t${n}:2,S`,
    letter(`t${n}`, n % 2 ? ADA : SAM, signed(words, n), {
      day: `2025-01-0${n + 1}`,
      answers: n > 0 ? ["t0", `t${n - 1}`] : [],
    }),
  ]);
  const chatter = Array.from({ length: 400 }, (_, n) => [
    `cur/n${n}:2,S`,
    letter(`n${n}`, SAM, signed(prose(n, 20), 0), { subject: "Review" }),
  ]);
  const earlier = section(
    await mailbox(Object.fromEntries([...thread, ...chatter]), { budget: { tokens: 4000 } }).payload(),
    "Earlier",
  );
  expect(["$4,000", "$3,600", "Great, thanks"].map((words) => earlier.includes(words))).toEqual([true, true, false]);
});

test("deleting one of two copies erases nothing", async () => {
  const text = letter("a", SAM, "twice");
  const ops = mailbox({ "cur/1:2,S": text, ".Trash/cur/2:2,S": text });
  await ops.sync();
  expect(await ops.archived()).toEqual(["twice"]);
});

test("threads come out the same in whatever order and batches their mails arrive", async () => {
  const mails = [
    letter("a", SAM, "a", { day: "2025-01-01" }),
    letter("b", SAM, "b", { day: "2025-02-01", answers: ["a"] }),
    letter("c", SAM, "c", { day: "2025-03-01", answers: ["b"] }),
    letter("d", SAM, "d", { day: "2025-04-01", answers: ["c"] }),
    letter("x", SAM, "x", { day: "2025-01-01" }),
    letter("y", SAM, "y", { day: "2025-01-02", answers: ["lost"] }),
    letter("z", SAM, "z", { day: "2025-01-03", answers: ["lost"] }),
  ];
  const orders = fc.shuffledSubarray([...mails.keys()], { minLength: mails.length });
  await fc.assert(
    fc.asyncProperty(orders, fc.integer({ min: 1, max: 4 }), async (order, batch) => {
      const ops = mailbox({});
      for (const [place, n] of order.entries()) {
        ops.deliver({ [`cur/${place}:2,S`]: mails[n] });
        if (place % batch === 0) await ops.sync();
      }
      await ops.sync();
      expect(await ops.archived()).toEqual(["a", "a>b", "a>c", "a>d", "x", "y", "y>z"]);
      expect(count(JSON.stringify(ops.tree(".boot-payload/archive")), '\\"author\\"')).toBe(mails.length);
      expect((await ops.compile()).stats.warnings).toEqual([]);
    }),
    { numRuns: 12 },
  );
});

test("a week that is lost is read again, and history.days keeps older mail out", async () => {
  const ops = mailbox({ ...THREAD, "cur/3:2,S": letter("c", SAM, "recent", { day: "2026-03-01" }) });
  await ops.sync();
  fs.rmSync(ops.at(Object.keys(ops.tree(".boot-payload/archive")).find((file) => file.endsWith("2021-05-03.jsonl"))));
  await ops.sync();
  expect(await ops.archived()).toEqual(["contracts", "contracts>Camden", "recent"]);
  const limited = mailbox(THREAD, { history: { days: 365 } });
  await limited.sync();
  expect(JSON.stringify(limited.tree(".boot-payload"))).not.toContain("Gideon");
});

test.each([
  ["Gideon Marsh", ["Camden"]],
  ["sam@client.example", []],
])("forgetting %s erases it from the archive for good", async (words, left) => {
  const ops = mailbox(THREAD);
  await ops.payload();
  expect((await ops.cli(["forget", words, "--yes", "--now", NOW_ISO])).code).toBe(0);
  ops.deliver({ ".Archive/cur/9:2,S": THREAD["cur/1:2,RS"] });
  await ops.payload();
  expect(await ops.archived()).toEqual(left);
  expect(JSON.stringify([ops.tree("ops"), ops.tree(".boot-payload")])).not.toContain(words);
});

test("a mail casts no doubt on a note", async () => {
  const ops = mailbox(
    { "cur/1:2,S": letter("a", SAM, "The retainer is now $900 a month instead of $4,000.") },
    {},
    { files: { "vault/Fees.md": "The retainer is $4,000 a month." } },
  );
  fs.utimesSync(ops.at("vault/Fees.md"), 1, 1);
  const payload = await ops.payload();
  expect([section(payload, "Earlier").includes("$900"), section(payload, "Possibly outdated")]).toEqual([true, ""]);
  expect((await recallIn(ops, "retainer")).text).not.toContain("Newer:");
});

test("in a large archive an old mail that says something still beats newer ones that do not, with or without the cache", async () => {
  const day = (n) => new Date(NOW - (n + 1) * (DAY / 2)).toISOString();
  const chatter = Array.from({ length: 1800 }, (_, n) => [
    `cur/n${n}:2,S`,
    letter(`n${n}`, SAM, prose(n, 20), { subject: "Review", day: day(n) }),
  ]);
  const ops = mailbox({ ...THREAD, ...Object.fromEntries(chatter) }, { budget: { tokens: 4000 } });
  const payload = await ops.payload();
  expect(section(payload, "Earlier")).toContain("Gideon Marsh signs");
  expect((await ops.compile()).text).toBe(payload);
  ops.deliver({
    "cur/last:2,S": letter("last", SAM, `Our auditor is ${rareWord(5)} of ${rareWord(6)}.`, { day: "2024-06-01" }),
  });
  const warm = await ops.payload();
  fs.rmSync(ops.at(".boot-payload/cache"), { recursive: true });
  expect([warm.includes(rareWord(5)), (await ops.compile()).text]).toEqual([true, warm]);
});

describe("a long mail", () => {
  const long = (more) =>
    letter("a", SAM, `${prose(1, 6000)}\n\nThe zeppelin penalty is 9,000 euros.`, { day: "2026-03-11", ...more });

  test("is cut in Inbox, which says how to read all of it", async () => {
    const ops = mailbox({ "new/1": long() }, { inbox: {} });
    const inbox = section(await ops.payload(), "Inbox");
    const knowledge = await knowledgeOf(ops);
    expect(inbox).not.toContain("9,000");
    expect(knowledge.read(/`read` has all of it, under "(.+)"/.exec(inbox)[1]).text).toContain("9,000");
    expect(knowledge.recall("zeppelin").text).toContain("9,000");
    await ops.cli(["forget", "zeppelin penalty", "--yes"]);
    await ops.sync();
    expect(JSON.stringify(ops.tree("inbox"))).not.toContain("zeppelin");
  });

  test("that an earlier release stored without its end is read again", async () => {
    const ops = mailbox({ "new/1": long() }, { inbox: {} });
    await ops.sync();
    const file = "inbox/boot-payload.account.work.jsonl";
    ops.write({ [file]: jsonl({ ...JSON.parse(ops.read(file)), whole: undefined }) });
    await ops.sync();
    expect((await recallIn(ops, "zeppelin")).text).toContain("9,000");
  });

  test("is archived whole", async () => {
    const ops = mailbox({ "cur/1:2,S": long() });
    expect(await ops.payload()).not.toContain("9,000");
    expect((await recallIn(ops, "zeppelin")).text).toContain("9,000");
  });
});

describe("from and notFrom", () => {
  const MAILS = {
    "cur/1:2,S": letter("a", SAM, "Gideon signs the offer", { subject: "Offer" }),
    ".Sent/cur/2:2,S": letter("b", ADA, "Here is the quote", {
      to: SAM,
      subject: "Offer",
      day: "2026-02-03",
      answers: ["a"],
    }),
    "cur/3:2,S": letter("c", DOCTOR, "Your biopsy is benign", { subject: "Biopsy" }),
    ".Sent/cur/4:2,S": letter("d", ADA, "Thanks for the biopsy news", {
      to: DOCTOR,
      subject: "Biopsy",
      day: "2026-02-03",
      answers: ["c"],
    }),
    ".Sent/cur/5:2,S": letter("e", ADA, "See my biopsy, darling", {
      to: "kim@home.example",
      subject: "Biopsy",
      day: "2026-02-04",
      answers: ["c"],
    }),
    ".Archive/cur/6:2,S": letter("f", ADA, "I would like a biopsy appointment", { to: DOCTOR, subject: "Biopsy" }),
    ".Sent/cur/11:2,S": letter("k", "alias@home.example", "My biopsy, by an alias", { to: DOCTOR, Sender: ADA }),
    "cur/7:2,S": letter("g", '"sam@client.example" <x@lab.clinic.example>', "A biopsy in disguise", {
      subject: "Biopsy",
    }),
    "new/8": letter("h", DOCTOR, "A second biopsy is due", { subject: "Biopsy", day: "2026-03-12" }),
    "new/9": letter("i", DOCTOR, "An old biopsy bill", { subject: "Biopsy", day: "2025-03-12" }),
  };

  test.each([
    { from: ["*@CLIENT.example"] },
    { from: ["client.example", "*@lund.example"] },
    { notFrom: ["*@clinic.example"] },
  ])("%j keeps a doctor's mail, and the user's about it, from every way out", async (rule) => {
    const ops = mailbox(
      MAILS,
      { inbox: { history: true, ...rule } },
      { agents: { own: { workspace: "own", inbox: { history: true } } } },
    );
    const payload = await ops.payload();
    expect(await ops.archived()).toEqual(["offer", "offer>quote"]);
    const commands = [
      ["recall", "benign second bill darling"],
      ["inbox", "list", "--all"],
      ["explain", "benign"],
      ["explain"],
    ];
    const said = await Promise.all(
      commands.map((command) => ops.cli([...command, "--agent", "ops", "--now", NOW_ISO])),
    );
    expect(payload + JSON.stringify(said)).not.toMatch(/biopsy|clinic|unanswered|no agent reads/i);
    expect((await recallIn(ops, "benign", { agent: 1 })).text).toContain("Your biopsy is benign");
  });

  const forward = letter(
    "w",
    ADA,
    "See this.\n\n---------- Forwarded message ---------\nFrom: Dr Vale <results@lab.clinic.example>\nDate: Mon, 2 Feb 2026\nSubject: Results\nTo: ada@lund.example\n\nYour biopsy is benign",
    { to: SAM, subject: "Fwd: Results" },
  );

  test.each([
    [
      "a reply to a mail that is not in the archive",
      letter("r", ADA, "My biopsy is benign", { to: SAM, answers: ["gone"] }),
    ],
    ["a forward that does not say what it forwards", forward],
    ["a copy to oneself", letter("s", ADA, "My biopsy is benign", { to: "lawyer@law.example", Bcc: ADA })],
    ["someone else's mail that was misfiled there", letter("t", DOCTOR, "Your biopsy is benign")],
  ])("in Sent, %s stays hidden", async (_, text) => {
    const more = {
      ".Sent/cur/20:2,S": text,
      "cur/21:2,S": letter("u", DOCTOR, "A biopsy for both of you", { to: `${ADA}, ${SAM}` }),
    };
    const ops = mailbox(
      { ...THREAD, ...more },
      { inbox: { history: true, from: ["*@client.example", "*@lund.example"] } },
    );
    await ops.sync();
    expect(await ops.archived()).toEqual(["contracts", "contracts>Camden"]);
  });

  test("a new rule holds at once, and a reply whose first mail is hidden stands alone", async () => {
    const ops = mailbox({
      ...MAILS,
      "cur/10:2,S": letter("j", SAM, "Get well, says Zanzibar", {
        subject: "Hello",
        day: "2026-02-20",
        answers: ["c"],
      }),
    });
    expect(await ops.payload()).toContain("benign");
    ops.configure({ inbox: { history: true, notFrom: ["Dr. Vale"] } }, TOP);
    expect((await ops.compile()).text).not.toContain("benign");
    expect((await recallIn(ops, "Zanzibar")).text).toMatch(/^(?![\s\S]*benign)[\s\S]*Get well/);
  });

  test("they hold for chats too, however a number is spaced", async () => {
    const item = (id, from) => ({ id, ts: NOW_ISO, channel: "imessage", from, text: `Text ${id}` });
    const files = { "inbox/a.jsonl": jsonl(item("a", "Mum <+15550100>"), item("b", "+15550111"), item("c", "Bo")) };
    const seen = async (inbox) => (await team(files, { inbox }).compile()).text.match(/Text \w\b/g);
    expect(await seen({ notFrom: ["mum", "+1 (555) 0111"] })).toEqual(["Text c"]);
    expect(await seen({ from: ["+1 555 0100", "Bo"] })).toEqual(["Text a", "Text c"]);
  });
});
