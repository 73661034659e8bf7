import { spawn } from "node:child_process";
import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { HOUR, NOW, NOW_ISO, team } from "../support/team.ts";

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
    ${add("a", 900, "0, 'Long ago', '', ''")}; ${add("b", 2, "0, '', 'image', 'The view'")}`);
  expect(await pending()).toEqual(["10:00 Bo: The view [file: image]"]);
  await write(add("c", 1, "1, 'Nice', '', ''"));
  expect(await pending()).toEqual([]);
});
