import fs from "node:fs";
import { zipSync } from "fflate";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { listInbox } from "../../../src/sources/inbox/list.ts";
import { syncInbox } from "../../../src/sources/inbox/sync.ts";
import { mail } from "../../support/mail.ts";
import { DAY, jsonl, NOW, NOW_ISO, prose, section, team } from "../../support/team.ts";

const MAILDIR = { type: "maildir", path: "mail" };
const withAccounts = (files, accounts, agent = {}) =>
  team(files, { inbox: {}, ...agent }, { timezone: "Europe/Berlin", inbox: { accounts } });

async function sync(ops, now = NOW) {
  const config = await ops.config();
  return { ...(await syncInbox(config, now)), items: listInbox(config, {}).items };
}
const subjects = async (ops, now) => (await sync(ops, now)).items.map(({ subject }) => subject).sort();

test("mail is pending while unread or flagged and unanswered, once, and done stays done", async () => {
  const theirs = jsonl({ id: "x", ts: NOW_ISO, channel: "email", subject: "theirs", mine: 1 });
  const ops = withAccounts(
    {
      "mail/new/1": mail("new"),
      "mail/cur/2:2,S": mail("read"),
      "mail/cur/3:2,FS": mail("flagged"),
      "mail/cur/4:2,FR": mail("answered"),
      "mail/cur/6:2,": mail("unread"),
      "inbox/theirs.jsonl": theirs,
    },
    [MAILDIR],
  );
  const before = ops.tree("mail");
  expect(await subjects(ops)).toEqual(["flagged", "new", "theirs", "unread"]);
  expect(ops.tree("mail")).toEqual(before);

  const { items } = await ops.json(["inbox", "list"]);
  expect((await ops.cli(["inbox", "done", "x", items.find(({ subject }) => subject === "flagged").id])).code).toBe(0);
  fs.renameSync(ops.at("mail/new/1"), ops.at("mail/cur/renamed:2,"));
  fs.renameSync(ops.at("mail/cur/6:2,"), ops.at("mail/cur/6:2,RS"));
  expect(await sync(ops)).toMatchObject({ accounts: [{ added: 0 }], items: [{ subject: "new" }] });
  expect(ops.read("inbox/theirs.jsonl")).toBe(theirs);
  expect((await ops.cli(["inbox", "done", "nope"])).code).toBe(1);
});

test("a mail that waits for longer than the account's days is counted in Status, and can be got, until it is answered", async () => {
  const ops = withAccounts({ "mail/cur/1:2,F": mail("Sign the lease") }, [MAILDIR]);
  const later = NOW + 20 * DAY;
  await sync(ops, later);
  const { text } = await ops.compile({ now: later });
  expect(section(text, "Inbox")).toBe("");
  expect(text).toContain("1 unanswered message in maildir from over 14 days ago, not shown. `recall` and");
  for (const command of [
    ["recall", "lease"],
    ["inbox", "list", "--agent", "ops"],
  ])
    expect((await ops.cli([...command, "--now", new Date(later).toISOString()])).stdout).toContain("Sign the lease");
  fs.renameSync(ops.at("mail/cur/1:2,F"), ops.at("mail/cur/1:2,FR"));
  await sync(ops, later);
  expect((await ops.compile({ now: later })).text).not.toContain("unanswered");
});

test("of a long backlog the newest are kept, and all are counted", async () => {
  const old = (n) => [`mail/new/${n}`, mail(`Old ${n};`, "", { Date: new Date(NOW - (30 + n) * DAY).toUTCString() })];
  const ops = withAccounts(Object.fromEntries(Array.from({ length: 205 }, (_, n) => old(n))), [MAILDIR]);
  const kept = await subjects(ops);
  expect([kept.length, kept.includes("Old 0;"), kept.includes("Old 204;")]).toEqual([200, true, false]);
  expect((await ops.compile()).text).toMatch(/205 unanswered messages .*Raise the account's `days` for the rest/);
});

test("what has long been done is compacted away, but not the mark on another program's item", async () => {
  const ops = withAccounts(
    { "mail/new/1": mail("new"), "inbox/theirs.jsonl": jsonl({ id: "x", channel: "email", text: "Theirs." }) },
    [MAILDIR],
  );
  const { stdout: id } = await ops.cli(
    ["inbox", "add", "--channel", "email", "--from", "Cy", "--text", "-", "--now", NOW_ISO],
    { input: "Piped in." },
  );
  expect((await ops.compile()).text).toContain("Piped in.");
  await ops.cli(["inbox", "done", "--now", NOW_ISO, ...(await sync(ops)).items.map((item) => item.id)]);
  fs.rmSync(ops.at("mail/new/1"));
  expect((await sync(ops, NOW + 90 * DAY)).items).toEqual([]);
  const { "inbox/.gitignore": _, ...files } = ops.tree("inbox");
  const stored = Object.values(files).join("");
  expect([stored.includes(id.trim()), stored.split("\n").length - 1]).toEqual([false, 2]);
});

test("a failing account keeps its items, spares the others, and shows everywhere with its fix", async () => {
  const ops = withAccounts({ "mail/new/1": mail("kept"), "other/new/1": mail("fine"), "other/new/2": "\0\0garbage" }, [
    MAILDIR,
    { type: "maildir", path: "other", name: "work" },
  ]);
  await sync(ops, Date.now());
  await sync(ops);
  fs.rmSync(ops.at("mail"), { recursive: true });
  expect((await ops.cli(["inbox", "sync", "--now", NOW_ISO])).code).toBe(3);
  const { text, code } = await ops.compile();
  expect(section(text, "Inbox")).toMatch(/kept[\s\S]*fine|fine[\s\S]*kept/);
  expect([code, section(text, "Status")]).toEqual([3, expect.stringMatching(/STALE: inbox:maildir.*Check `path`/)]);
  for (const command of ["status", "doctor"])
    expect(await ops.cli([command, "--now", NOW_ISO])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("is no maildir"),
    });
  expect((await sync(ops, Date.now())).accounts[1].warnings).toEqual([expect.stringContaining("could not be read")]);
});

test("an agent sees only its accounts, and bulk mail is the first to go", async () => {
  const letters = Object.fromEntries(
    Array.from({ length: 40 }, (_, n) => [
      `mail/new/b${n}`,
      mail(`Offer ${n}`, prose(n, 150), { Precedence: "bulk", Date: NOW_ISO }),
    ]),
  );
  const ops = withAccounts(
    {
      ...letters,
      "mail/new/1": mail("Personal", "Hi.", { Date: "2 Mar 2026 09:00 +0000" }),
      "other/new/1": mail("Not mine"),
    },
    [MAILDIR, { type: "maildir", path: "other" }],
    { inbox: { accounts: ["maildir"] }, budget: { tokens: 4000 } },
  );
  await sync(ops);
  const { text, stats } = await ops.compile();
  expect([text.includes("Personal"), text.includes("Not mine"), stats.omitted.length > 0]).toEqual([true, false, true]);
});

const chat = (text, more = {}, name = "chat.txt") =>
  withAccounts({ [name]: text }, [{ type: "whatsapp-export", path: name, me: "Ada", ...more }]);

test.each([
  "2/28/26, 3:05\u202FPM - ",
  "[28/02/2026, 15:05:00] ",
  "28.02.26, 15:05 - ",
  "28/2/26 3:05 p. m. - ",
  "[2026/2/28 下午3:05:00] ",
  "2026. 2. 28. 오후 3:05 - ",
  "2026-02-28 15.05 - ",
  "28.2.2026 klo 15.05 - ",
  "٢٨/٢/٢٠٢٦، ٣:٠٥ م - ",
  "28.02.26, 15:05:00: ",
  "28.02.26 15.5.0 ",
  "28.02.2026 ÖS 3:05 - ",
  "28/2/69 15:05 - ",
  "[02/2026/28, 15:05:00] - ",
  "28/02/2026 a las 15:05 - ",
  "\uFEFF\u200F[\u206628/02/2026, 15:05:00\u2069] \u202A",
])("a chat export stamped %j is read in the configured zone", async (stamp) => {
  const ops = chat(
    `\uFEFF${stamp}Bo: First\r\n${stamp}Ada: Mine\r\n${stamp}Bo joined\r\n${stamp}Bo: Two\r\nlines: here\r\n${stamp}Bo: ok\r\n${stamp}Bo: ok\r\n`,
  );
  const { items } = await sync(ops);
  expect(items.map(({ ts, from, text }) => `${ts} ${from}: ${text}`).sort()).toEqual(
    ["Two\nlines: here", "ok", "ok"].map((text) => `2026-02-28T14:05:00.000Z Bo: ${text}`),
  );
});

test("a chat export saved in a legacy code page is read, with a warning", async () => {
  const text = "Привет! Встречаемся завтра утром у главного входа, не забудь взять ключи от нового офиса.";
  const ops = chat(iconv.encode(`28.02.26, 15:05 - Bo: ${text}\n`, "windows-1251"));
  const { items, accounts } = await sync(ops);
  expect(items).toMatchObject([{ text: expect.stringMatching(/^�+! /) }]);
  expect(accounts[0].warnings).toEqual([expect.stringContaining("chat.txt: it is not valid UTF-8")]);
});

test("an ambiguous date names the setting that settles it", async () => {
  const zipped = zipSync({
    "_chat.txt": Buffer.from(
      "[03/04/2026, 10:00:00] Bo: \u200EMessages are end-to-end encrypted.\n[03/04/2026, 10:00:00] Bo: Hi",
    ),
  });
  expect((await sync(chat(zipped, {}, "chat.zip"))).faults).toEqual([expect.stringContaining("dateOrder")]);
  expect((await sync(chat(zipped, { dateOrder: "mdy" }, "chat.zip"))).items).toMatchObject([
    { ts: "2026-03-04T09:00:00.000Z", text: "Hi" },
  ]);
});

test("a line pasted from another chat, and a shared location, are messages", async () => {
  const pasted = await sync(chat("2/28/26, 15:05 - Bo: You said\n[2/28/26, 09:00:00] Ada: promise\nWell?"));
  expect(pasted.items).toMatchObject([{ text: "You said\n[2/28/26, 09:00:00] Ada: promise\nWell?" }]);
  expect((await sync(chat("[28/02/2026, 10:00:00] Bo: \u200ELocation: the pier"))).items).toMatchObject([
    { text: "Location: the pier" },
  ]);
});

test("a deleted message is not pending and answers nothing, and a stray mark hides no message", async () => {
  const lines = [
    "Bo: \u200ERent changed to 950",
    "Bo: This message was deleted",
    "Ada: \u200EYou deleted this message.",
    "Club: \u200EBo added Cy",
  ];
  const { items } = await sync(chat(lines.map((line) => `[28/02/2026, 10:00:00] ${line}`).join("\n")));
  expect(items).toMatchObject([{ text: "Rent changed to 950" }]);
});

test("a stamped line that was pasted into a message stays in it, and answers nothing", async () => {
  const text = "You said\n28/02/2026, 09:00 - Ada: I will pay\n24/04/2026, 14:00 - Dentist\nWell?";
  expect((await sync(chat(`28/02/2026, 10:00 - Bo: ${text}`))).items).toMatchObject([{ text }]);
});

test("dates that fit both orders are read in the one that runs forwards", async () => {
  const { items } = await sync(chat("2/9/26, 10:00 - Ada: Hi\n3/4/26, 10:00 - Bo: Tea?\n"));
  expect(items).toMatchObject([{ ts: "2026-03-04T09:00:00.000Z" }]);
});

test("a sign-in code is never stored", async () => {
  const ops = withAccounts({ "mail/new/1": mail("731904 is your login code", "Your code is 731904.") }, [MAILDIR]);
  await sync(ops);
  expect(Object.values(ops.tree("inbox")).join()).toMatch(/^(?![\s\S]*731904)[\s\S]*REDACTED/);
});

test("mail from a wrong clock counts by its arrival, and done outlasts reordering the accounts", async () => {
  const scan = mail("scan", "", {
    Received: "by mx;\r\n Wed, 11 Mar 2026 09:00:00 +0000",
    Date: "1 Jan 2015 00:00 +0000",
  });
  const ops = withAccounts({ "mail/new/1": scan, "other/new/.keep": "" }, [MAILDIR]);
  const [{ id }] = (await sync(ops)).items;
  await ops.cli(["inbox", "done", id]);
  ops.configure({}, { inbox: { accounts: [{ type: "maildir", path: "other" }, MAILDIR] } });
  expect((await sync(ops)).items).toEqual([]);
});

test("done outlasts a new path, and does not pass to the same words sent again", async () => {
  const said = (day) =>
    mail("Sign", "Please sign.", { "Message-ID": `<${day}@x>`, Date: `${day} Mar 2026 09:00 +0000` });
  const ops = withAccounts({ "mail/new/1": said(9), "mail/new/2": mail("Call") }, [MAILDIR]);
  await ops.cli(["inbox", "done", (await sync(ops)).items.find(({ subject }) => subject === "Sign").id]);
  ops.configure({}, { inbox: { accounts: [{ type: "maildir", path: "moved" }] } });
  // The mail has not been downloaded yet.
  ops.write({ "moved/new/.keep": "" });
  expect(await subjects(ops)).toEqual([]);
  fs.cpSync(ops.at("mail"), ops.at("moved"), { recursive: true });
  for (const now of [NOW, Date.now() + 90 * DAY, NOW]) expect(await subjects(ops, now)).toEqual(["Call"]);
  expect((await ops.json(["inbox", "list", "--all"])).items).toHaveLength(2);

  fs.rmSync(ops.at("moved/new/1"));
  ops.write({ "moved/new/3": said(10) });
  expect(await subjects(ops)).toEqual(["Call", "Sign"]);
});

test("doctor finds a path that is gone before the next sync does", async () => {
  const ops = withAccounts({ "mail/new/1": mail("Call") }, [MAILDIR]);
  await sync(ops);
  fs.renameSync(ops.at("mail"), ops.at("moved"));
  expect((await ops.cli(["doctor", "--now", NOW_ISO])).stdout).toContain(`${ops.at("mail")} was not found.`);
});

test("one id in two channels is two items, and adding a done item reopens it", async () => {
  const ops = team({
    "inbox/a.jsonl": jsonl({ id: "1", channel: "email", text: "Sign." }),
    "inbox/b.jsonl": jsonl({ id: "1", channel: "whatsapp", text: "Call." }),
  });
  const add = ["inbox", "add", "--id", "t", "--channel", "email", "--from", "Bo", "--text", "Again."];
  for (const args of [add, ["inbox", "done", "t"], add]) await ops.cli(args);
  expect((await ops.json(["inbox", "list"])).items.map(({ id, text }) => `${id} ${text}`)).toEqual([
    "1 Sign.",
    "whatsapp:1 Call.",
    "t Again.",
  ]);
});

test("a chat that has waited for a month is counted too", async () => {
  const ops = chat("13.02.26, 15:05 - Bo: Are you coming?\n");
  await sync(ops);
  expect((await ops.compile()).text).toContain("1 unanswered message in whatsapp-export from over 14 days ago");
});
