import { spawn } from "node:child_process";
import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { HOUR, NOW, NOW_ISO, start, team } from "../support/team.ts";

/** A database in WAL mode that its writer keeps open, so that new rows are only in the WAL. */
function liveDatabase(type) {
  const ops = team({}, { inbox: {} }, { inbox: { accounts: [{ type, path: "live.db" }] } });
  const writer = spawn("sqlite3", ["-bail", ops.at("live.db")]);
  onTestFinished(() => void writer.kill());
  const write = (sql) =>
    new Promise((resolve, reject) => {
      writer.stderr.once("data", (data) => reject(new Error(String(data))));
      writer.stdout.on("data", (data) => String(data).includes("written") && resolve());
      writer.stdin.write(`PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 0; ${sql}; SELECT 'written';\n`);
    });
  const pending = async () => {
    const files = () => ["live.db", "live.db-wal"].map((name) => fs.readFileSync(ops.at(name)).toString("base64"));
    const before = files();
    expect(await ops.cli(["inbox", "sync", "--now", NOW_ISO])).toMatchObject({ code: 0 });
    expect(files()).toEqual(before);
    return (await ops.json(["inbox", "list"])).items.map(
      ({ ts, from, text }) => `${ts.slice(11, 16)} ${from}: ${text}`,
    );
  };
  return { write, pending };
}

const apple = (hoursAgo) => (NOW - hoursAgo * HOUR - Date.UTC(2001, 0, 1)) / 1000;

function attributedBody(text) {
  const words = Buffer.from(text);
  const length = words.length < 128 ? [words.length] : [0x81, words.length & 255, words.length >> 8];
  const head =
    "\x04\x0Bstreamtyped\x81\xE8\x03\x84\x01@\x84\x84\x84\x12NSAttributedString\x00\x84\x84\x08NSObject\x00\x85\x92\x84\x84\x84\x08NSString\x01\x94\x84\x01+";
  return `x'${Buffer.concat([Buffer.from(head, "latin1"), Buffer.from(length), words, Buffer.from([0x86, 0x84])]).toString("hex")}'`;
}

test("iMessage: text from attributedBody, no reactions, and nothing once the owner writes", async () => {
  const { write, pending } = liveDatabase("imessage");
  const long = "Grüße ".repeat(40).trim();
  const add = (row, hoursAgo, { text = "NULL", body = "NULL", me = 0, reaction = 0 }) =>
    `INSERT INTO message VALUES (${row}, 'g${row}', ${text}, ${body}, 1, ${apple(hoursAgo)}000000000, ${me}, ${reaction}); INSERT INTO chat_message_join VALUES (1, ${row})`;
  await write(
    [
      "CREATE TABLE message (ROWID INTEGER PRIMARY KEY, guid, text, attributedBody, handle_id, date INTEGER, is_from_me, associated_message_type)",
      "CREATE TABLE handle (ROWID INTEGER PRIMARY KEY, id); CREATE TABLE chat (ROWID INTEGER PRIMARY KEY, display_name); CREATE TABLE chat_message_join (chat_id, message_id)",
      "INSERT INTO handle VALUES (1, '+15550100'); INSERT INTO chat VALUES (1, '')",
      add(1, 9, { text: "'Answered'" }),
      add(2, 8, { text: "'Mine'", me: 1 }),
      add(3, 7, { body: attributedBody("Look\uFFFC") }),
      add(4, 6, { body: attributedBody(long) }),
      add(5, 5, { text: "'Liked it'", reaction: 2001 }),
      add(6, 4, { text: "'Loved it'", reaction: 2000, me: 1 }),
      add(7, 3, { body: "x'0102'" }),
    ].join(";"),
  );
  expect(await pending()).toEqual([
    "05:00 +15550100: Look [file: attachment]",
    `06:00 +15550100: ${long}`,
    "09:00 +15550100: (This message could not be read.)",
  ]);
  await write(add(8, 1, { text: "'Seen'", me: 1 }));
  expect(await pending()).toEqual([]);
});

test("WhatsApp: the Mac app's database", async () => {
  const { write, pending } = liveDatabase("whatsapp");
  await write(`CREATE TABLE ZWACHATSESSION (Z_PK INTEGER PRIMARY KEY, ZPARTNERNAME, ZCONTACTJID);
    CREATE TABLE ZWAMESSAGE (Z_PK INTEGER PRIMARY KEY, ZTEXT, ZMESSAGEDATE, ZISFROMME, ZCHATSESSION, ZSTANZAID);
    INSERT INTO ZWACHATSESSION VALUES (1, 'Bo', '1@s.whatsapp.net'), (2, 'Cy', '2@s.whatsapp.net');
    INSERT INTO ZWAMESSAGE VALUES (1, 'Lunch?', ${apple(3)}, 0, 1, 'a'), (2, 'Keys?', ${apple(3)}, 0, 2, 'b'), (3, 'Here', ${apple(2)}, 1, 2, 'c'), (4, CAST(x'41ff' AS TEXT), ${apple(1)}, 0, 1, 'd')`);
  expect(await pending()).toEqual(["09:00 Bo: Lunch?", "11:00 Bo: A\uFFFD"]);
});

test("WhatsApp: wacli's database", async () => {
  const { write, pending } = liveDatabase("whatsapp");
  const add = (id, hoursAgo, values) =>
    `INSERT INTO messages VALUES ('9@g.us', 'Family', '${id}', '1@s.whatsapp.net', 'Bo', ${(NOW - hoursAgo * HOUR) / 1000}, ${values})`;
  await write(`CREATE TABLE messages (chat_jid, chat_name, msg_id, sender_jid, sender_name, ts, from_me, text, media_type, media_caption);
    ${add("z", 3000, "0, 'Last year', '', ''")}; ${add("a", 900, "0, 'Weeks ago', '', ''")}; ${add("b", 2, "0, '', 'image', 'The view'")}`);
  expect(await pending()).toEqual(["00:00 Bo: Weeks ago", "10:00 Bo: The view [file: image]"]);
  await write(add("c", 1, "1, 'Nice', '', ''"));
  expect(await pending()).toEqual([]);
});

/** Syncs an account in a home of its own, with databases made from SQL by their paths there. */
async function syncAtHome(type, databases) {
  const ops = team({}, { inbox: {} }, { inbox: { accounts: [{ type }] } });
  for (const [file, sql] of Object.entries(databases)) {
    ops.write({ [file]: "" });
    expect(await start("sqlite3", ["-bail", ops.at(file)], { input: sql }).done).toMatchObject({ code: 0 });
  }
  const { accounts } = await ops.json(["inbox", "sync", "--now", NOW_ISO], {
    env: { HOME: ops.dir, XDG_STATE_HOME: "" },
  });
  expect(accounts).toEqual([expect.not.objectContaining({ failure: expect.anything() })]);
  const { items } = await ops.json(["inbox", "list"]);
  return items.map(({ from, text, bulk }) => `${from}: ${text}${bulk ? " (bulk)" : ""}`);
}

const insert = (table, row) =>
  `INSERT INTO ${table} (${Object.keys(row)}) VALUES (${Object.values(row).map((value) => (typeof value === "string" ? `'${value}'` : value))});`;

/** Each message is `[chat, columns]`, an hour after the one before. A chat's number is that of its handle. */
function messagesDatabase(messages) {
  const handles = [
    ["+15550100100", "p1"],
    ["5550100100", ""],
    ["bo@example.com", "p1"],
    ["+445550100100", ""],
    ["cy@example.com", ""],
    ["+15550100200", ""],
    ["+15550100100(smsft_or)", ""],
  ];
  return [
    `CREATE TABLE message (ROWID INTEGER PRIMARY KEY, text, handle_id, date, is_from_me DEFAULT 0, error DEFAULT 0, is_sent DEFAULT 1, is_spam DEFAULT 0,
      associated_message_type DEFAULT 0, schedule_type DEFAULT 0, date_edited DEFAULT 0);
    CREATE TABLE handle (ROWID INTEGER PRIMARY KEY, id, person_centric_id); CREATE TABLE chat (ROWID INTEGER PRIMARY KEY, chat_identifier);
    CREATE TABLE chat_message_join (chat_id, message_id); CREATE TABLE chat_recoverable_message_join (chat_id, message_id);`,
    ...handles.map(
      ([id, link]) =>
        `INSERT INTO handle VALUES (NULL, '${id}', nullif('${link}', '')); INSERT INTO chat VALUES (NULL, '${id}');`,
    ),
    ...messages.flatMap(([chat, { isDeleted, ...columns }], n) => [
      insert("message", { ROWID: n + 1, handle_id: chat, date: apple(20 - n), ...columns }),
      insert(isDeleted ? "chat_recoverable_message_join" : "chat_message_join", { chat_id: chat, message_id: n + 1 }),
    ]),
  ].join("\n");
}

const CONTACTS = `CREATE TABLE ZABCDRECORD (Z_PK INTEGER PRIMARY KEY, ZFIRSTNAME, ZLASTNAME); CREATE TABLE ZABCDPHONENUMBER (ZOWNER, ZFULLNUMBER);
  CREATE TABLE ZABCDEMAILADDRESS (ZOWNER, ZADDRESS); INSERT INTO ZABCDRECORD VALUES (1, 'Cy', 'Dahl');
  INSERT INTO ZABCDPHONENUMBER VALUES (1, '(555) 010-0200'); INSERT INTO ZABCDEMAILADDRESS VALUES (1, 'Cy@example.com');`;

const iMessages = (...messages) =>
  syncAtHome("imessage", {
    "Library/Messages/chat.db": messagesDatabase(messages),
    "Library/Application Support/AddressBook/Sources/A1/AddressBook-v22.abcddb": CONTACTS,
  });
const mine = (more = {}) => ({ text: "Mine", is_from_me: 1, ...more });

test.each([
  ["a failed message", 1, mine({ error: 22 }), true],
  ["a scheduled message", 1, mine({ schedule_type: 2, is_sent: 0 }), true],
  ["a message that has not left", 1, mine({ is_sent: 0 }), true],
  ["a reaction by SMS", 2, mine({ text: "Liked “Which gate?”" }), true],
  ["a reaction that is taken back", 2, mine({ text: "Removed a like from “Which gate?”" }), true],
  ["a reaction to a picture", 2, mine({ text: "Loved an image" }), true],
  ["a reaction in German", 2, mine({ text: "Gefällt „Which gate?“" }), true],
  ["a reaction in French to the start", 2, mine({ text: "A aimé « Which… »" }), true],
  ["an answer with a quotation of its own", 2, mine({ text: "Gate “B”" }), false],
  ["a sticker", 1, mine({ associated_message_type: 1000 }), true],
  ["a message that was taken back", 1, mine({ text: "", date_edited: 1 }), true],
  ["a message to the same digits in another country", 4, mine(), true],
  ["a scheduled message that went out", 1, mine({ schedule_type: 2 }), false],
  ["a message that was sent and then deleted", 1, mine({ isDeleted: true }), false],
  ["an SMS to that number with a filter's tag", 7, mine(), false],
  ["an SMS to the same number", 2, mine(), false],
  ["a message to that person's mail address", 3, mine(), false],
])("iMessage: after %s, is the chat pending?", async (_, chat, columns, isPending) => {
  expect(await iMessages([1, { text: "Which gate?" }], [chat, columns])).toEqual(
    isPending ? ["+15550100100: Which gate?"] : [],
  );
});

test("iMessage: another's words are a reaction only when they quote the chat", async () => {
  const pending = await iMessages(
    [1, mine()],
    [2, { text: "Liked “Mine”" }],
    [1, { text: "Loved “Dune”" }],
    [1, { text: "Why “Mine”?" }],
  );
  expect(pending).toEqual(["+15550100100: Loved “Dune”", "+15550100100: Why “Mine”?"]);
});

test("iMessage: names and links come from Contacts, deleted messages are gone, and junk is bulk", async () => {
  const pending = await iMessages(
    [5, { text: "By mail" }],
    [6, mine()],
    [6, { text: "By phone" }],
    [6, { text: "Deleted", isDeleted: true }],
    [4, { text: "You won", is_spam: 1 }],
  );
  expect(pending).toEqual(["Cy Dahl <+15550100200>: By phone", "+445550100100: You won (bulk)"]);
});

test("WhatsApp: the Mac app's captions and names, and a send that failed", async () => {
  const message = (n, row) =>
    insert("ZWAMESSAGE", {
      Z_PK: n,
      ZCHATSESSION: 1,
      ZGROUPMEMBER: 1,
      ZMESSAGEDATE: apple(9 - n),
      ZISFROMME: 0,
      ...row,
    });
  const sql = `CREATE TABLE ZWACHATSESSION (Z_PK, ZPARTNERNAME, ZCONTACTJID); CREATE TABLE ZWAGROUPMEMBER (Z_PK, ZMEMBERJID, ZCONTACTNAME);
    CREATE TABLE ZWAPROFILEPUSHNAME (ZJID, ZPUSHNAME); CREATE TABLE ZWAMEDIAITEM (Z_PK, ZTITLE);
    CREATE TABLE ZWAMESSAGE (Z_PK, ZTEXT, ZMESSAGEDATE, ZISFROMME, ZCHATSESSION, ZSTANZAID, ZGROUPMEMBER, ZMEDIAITEM, ZMESSAGETYPE, ZMESSAGEERRORSTATUS);
    INSERT INTO ZWACHATSESSION VALUES (1, 'Club', '9@g.us'); INSERT INTO ZWAGROUPMEMBER VALUES (1, '7@lid', '');
    INSERT INTO ZWAPROFILEPUSHNAME VALUES ('7@lid', 'Bo'); INSERT INTO ZWAMEDIAITEM VALUES (1, 'The view'), (2, 'A page''s title');
    ${message(1, { ZMEDIAITEM: 1, ZMESSAGETYPE: 1 })} ${message(2, { ZTEXT: "https://a.example", ZMEDIAITEM: 2, ZMESSAGETYPE: 7 })}
    ${message(3, { ZTEXT: "Nice", ZISFROMME: 1, ZMESSAGEERRORSTATUS: 1 })}`;
  const file = "Library/Group Containers/group.net.whatsapp.WhatsApp.shared/ChatStorage.sqlite";
  expect(await syncAtHome("whatsapp", { [file]: sql })).toEqual([
    "Bo: The view [file: image]",
    "Bo: https://a.example",
  ]);
});

test("WhatsApp: wacli is found on Linux, and its reactions and revoked rows are no messages", async () => {
  const rows = [
    { media_type: "document", filename: "lease.pdf", media_caption: "Sign?" },
    { text: "Revoked", revoked: 1 },
    { text: "Deleted", deleted_at: 5 },
    { from_me: 1, text: "👍", reaction_to_id: "m0" },
    { from_me: 1, text: "Taken back", revoked: 1, deleted_at: 5 },
    { from_me: 1 },
  ].map((row, n) =>
    insert("messages", {
      chat_jid: "1@s",
      sender_jid: "1@s",
      msg_id: `m${n}`,
      ts: NOW / 1000 - 99 + n,
      from_me: 0,
      ...row,
    }),
  );
  const sql = `CREATE TABLE messages (chat_jid, chat_name, msg_id, sender_jid, sender_name, ts, from_me, text, media_type, media_caption, filename,
    reaction_to_id, revoked DEFAULT 0, deleted_at); CREATE TABLE contacts (jid, push_name); INSERT INTO contacts VALUES ('1@s', 'Bo'); ${rows.join("")}`;
  expect(await syncAtHome("whatsapp", { ".local/state/wacli/wacli.db": sql })).toEqual(["Bo: Sign? [file: lease.pdf]"]);
});
