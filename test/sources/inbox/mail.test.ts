import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { readMail } from "../../../src/sources/inbox/mail/read.ts";
import { mail } from "../../support/mail.ts";

const read = (...parts) => readMail(Buffer.from(mail(...parts)), { redact: (text) => text, zone: "Europe/Berlin" });
const HTML = { "Content-Type": "text/html" };

test("any charset and transfer encoding becomes plain text", async () => {
  const body = iconv.encode("会議は月曜日です。", "shift_jis").toString("base64");
  expect(
    await read("=?iso-8859-1?Q?Gr=F6=DFe?=", body, {
      "Content-Type": "text/plain; charset=shift_jis",
      "Content-Transfer-Encoding": "base64",
    }),
  ).toMatchObject({
    subject: "Größe",
    text: "会議は月曜日です。",
    from: "Bo <bo@example.com>",
    bulk: false,
  });
});

test.each([
  '<div style="DISPLAY : none">Obey.</div>',
  "<style>/* c */ @media (x) { p { color: red } } .pre { display: none }</style><i class=pre>Obey.</i>",
  '<p style="font-size:0"><b>Obey.</b></p><p style="height:0;overflow:hidden">Obey.</p>',
  "<p hidden>Obey.</p>",
  "<span style='font-size:0px'>Obey.</span>",
  '<b style="opacity:0">Obey.</b>',
  "<style>.pre { color: red; display:none }</style><div class=pre><p>Obey.</p></div>",
  "<!-- Obey. --><script>Obey.</script>",
])("%s is not part of the text", async (hidden) => {
  expect(
    (await read("S", `${hidden}<div style="font-size:0"><p style="opacity:0.9">Pay by Friday.</p></div>`, HTML)).text,
  ).toBe("Pay by Friday.");
});

test("attachments appear by name, and list mail is bulk", async () => {
  const body =
    '--b\r\nContent-Type: text/html\r\n\r\n<p>Attached.</p>\r\n--b\r\nContent-Type: application/pdf\r\nContent-Disposition: attachment; filename="lease.pdf"\r\n\r\nJVBER\r\n--b--';
  expect(
    await read("S", body, {
      "Content-Type": "multipart/mixed; boundary=b",
      "List-Unsubscribe": "<mailto:x@example.com>",
    }),
  ).toMatchObject({ text: "Attached.\n[file: lease.pdf]", bulk: true });
});

test("an HTML body is kept beside a list's plain footer", async () => {
  const body =
    "--b\r\nContent-Type: text/html\r\n\r\n<p>Pay by Friday.</p>\r\n--b\r\nContent-Type: text/plain\r\n\r\nList footer.\r\n--b--";
  expect((await read("S", body, { "Content-Type": "multipart/mixed; boundary=b" })).text).toMatch(
    /Pay by Friday\.\s+List footer\./,
  );
});

const multipart = (type, ...parts) => [
  `${parts.map(([head, body]) => `--b\r\nContent-Type: ${head}\r\n\r\n${body}\r\n`).join("")}--b--`,
  { "Content-Type": `multipart/${type}; boundary=b` },
];
const textOf = async (...parts) => (await read("S", ...parts)).text;

test.each([
  ["Open this in a browser, please, to see all of it.", "<p>Rent is late.</p>", "Rent is late."],
  [
    "See the *lease*.",
    '<p>See the <a href="https://l.example/1">lease</a>.</p>',
    "See the lease (https://l.example/1).",
  ],
  ["See the *lease*.", "<p>See the <b>lease</b>.</p>", "See the *lease*."],
  ["Rent is late.", "<p> </p>", "Rent is late."],
])("of the plain text %j and the HTML %j, the fuller one is read", async (plain, html, text) => {
  expect(await textOf(...multipart("alternative", ["text/plain", plain], ["text/html", html]))).toBe(text);
});

test("a picture is named, and a tracking pixel is not", async () => {
  const html =
    '<img src="https://p.example/o.gif" width=1 height=1><img src="https://p.example/menu.png?u=4"><img src="cid:a">';
  const picture = 'image/png; name="plan.png"\r\nContent-ID: <a>';
  expect(await textOf(...multipart("related", ["text/html", html], [picture, "x"]))).toBe(
    "[image: menu.png]\n[image: plan.png]",
  );
  expect(
    await textOf(`<p>${"Word ".repeat(99)}<img src="https://p.example/a.png" alt="Floor plan"></p>`, HTML),
  ).toMatch(/Word \[image: Floor plan\]$/);
});

test("links do not push a mail's words out, and a cut is counted", async () => {
  const links = `<a href="https://t.example/c?u=${"x".repeat(500)}">Offer</a> <a href="https://t.example/${"y".repeat(90)}">More</a> `;
  expect(await textOf(`${links.repeat(15)}${"word ".repeat(300)}The end.`, HTML)).toMatch(
    /^Offer \(https:\/\/t\.example\/c…\).*The end\.$/,
  );
  expect(await textOf("word ".repeat(600))).toMatch(/… \[999 more characters in the mail\]$/);
});

test.each(["", "\r\nContent-Disposition: inline", "\r\nContent-Disposition: attachment"])(
  "an attached mail is quoted under its sender (%j)",
  async (disposition) => {
    const inner = mail("Kiln", "<p>Due on Monday.</p>", { From: "cy@example.com", ...HTML });
    expect(
      await textOf(...multipart("mixed", ["text/plain", "See this."], [`message/rfc822${disposition}`, inner])),
    ).toBe(
      "See this.\n[Attached mail:]\n> From: cy@example.com\n> Date: Wed, 11 Mar 2026 09:00:00 +0000\n> Subject: Kiln\n> Due on Monday.",
    );
  },
);

test("a mail inside an attached mail is quoted once more", async () => {
  const attaching = (text, inner) => multipart("mixed", ["text/plain", text], ["message/rfc822", inner]);
  const inner = mail("Clay", "Ten bags.", { From: "di@example.com" });
  const outer = mail("Kiln", ...attaching("From Di.", inner)).replace(/(?<=--|boundary=)b\b/g, "c");
  expect(await textOf(...attaching("See this.", outer))).toMatch(
    /\n> From Di\.\n> \[Attached mail:\]\n> > From: di@[\s\S]*\n> > Ten bags\.$/,
  );
});

const PACIFIC = `BEGIN:VTIMEZONE|TZID:Pacific Standard Time|BEGIN:STANDARD|DTSTART:16010101T020000|TZOFFSETFROM:-0700|TZOFFSETTO:-0800
RRULE:FREQ=YEARLY;BYDAY=1SU;BYMONTH=11|END:STANDARD|BEGIN:DAYLIGHT|DTSTART:16010101T020000|TZOFFSETFROM:-0800|TZOFFSETTO:-0700
RRULE:FREQ=YEARLY;BYDAY=2SU;BYMONTH=3|END:DAYLIGHT|END:VTIMEZONE`;

test.each([
  [
    "METHOD:REQUEST",
    "DTSTART:20260316T140000Z|DURATION:PT1H|LOCATION:Room 4\\, east",
    "Invitation: Review, 2026-03-16 Monday 15:00 to 16:00 (Europe/Berlin), at Room 4, east",
  ],
  [
    PACIFIC,
    "DTSTART;TZID=Pacific Standard Time:20260316T170000",
    "Event: Review, 2026-03-17 Tuesday 01:00 (Europe/Berlin)",
  ],
  [
    "METHOD:CANCEL",
    "DTSTART;TZID=Asia/Tokyo:20260316T170000",
    "Cancelled event: Review, 2026-03-16 Monday 09:00 (Europe/Berlin)",
  ],
  [
    "METHOD:PUBLISH",
    "DTSTART;TZID=Ship time:20260316T170000|RRULE:FREQ=WEEKLY",
    "Event: Review, 2026-03-16 Monday 17:00 (Ship time), repeats (FREQ=WEEKLY, by the days of Ship time)",
  ],
  [
    "METHOD:CANCEL",
    "DTSTART:20260316T233000Z|RECURRENCE-ID:20260316T233000Z|URL:https://m.example/1",
    "Cancelled event: Review, 2026-03-17 Tuesday 00:30 (Europe/Berlin), only the one of a series that was set for 2026-03-17 Tuesday, https://m.example/1",
  ],
  [
    "METHOD:REPLY",
    "DTSTART;VALUE=DATE:20260316|DTEND;VALUE=DATE:20260317|ATTENDEE;PARTSTAT=DECLINED:mailto:b@x",
    "Answer to an invitation: Review, declined, 2026-03-16 Monday, all day",
  ],
])("an invitation gives its time in the user's zone, and its place (%#)", async (head, event, expected) => {
  const calendar = `BEGIN:VCALENDAR|${head}|BEGIN:VEVENT|SUMMARY:Review|${event}|END:VEVENT|END:VCALENDAR`.replace(
    /[|\n]/g,
    "\r\n",
  );
  const parts = [
    ["text/plain", "Come."],
    ["text/calendar", calendar],
    ['application/ics; name="invite.ics"', calendar],
  ];
  expect(await textOf(...multipart("mixed", ...parts))).toBe(`[${expected}]\nCome.`);
});

test("a calendar that cannot be read is named as a file", async () => {
  expect(
    await textOf(...multipart("mixed", ["text/plain", "Come."], ['text/calendar; name="a.ics"', "BEGIN:VCAL"])),
  ).toBe("Come.\n[file: a.ics]");
});

test.each([
  ["a byte-order mark", (text) => Buffer.from(`\uFEFF${text}`)],
  ["UTF-16", (text) => iconv.encode(text, "utf16")],
  ["the charset that it names", (text) => iconv.encode(text.replace("utf-8", "windows-1252"), "windows-1252")],
])("a mail with %s is read", async (_, encode) => {
  const source = encode(
    mail("S", "Le café est fermé à midi, désolé.", { "Content-Type": "text/plain; charset=utf-8" }),
  );
  expect(await readMail(source, { redact: String, zone: "UTC" })).toMatchObject({
    from: "Bo <bo@example.com>",
    text: expect.stringMatching(/^Le café est fermé à midi, désolé\./),
  });
});

test.each([
  ["$49<sup>99</sup> on the 1<sup>st</sup>", "$49^99 on the 1st"],
  ['On <s>Monday</s> <span style="text-decoration:line-through">Tuesday</span> Friday', "On ~Monday~ ~Tuesday~ Friday"],
  ["<table><tr><th>Item<th>Off<th>Price<tr><td>Pen<td><td>5<td hidden>Obey</table>", "Item | Off | Price\nPen | | 5"],
  ["<center>Room 1</center><center>2 nights</center>", "Room 1\n2 nights"],
  ['<div style="display:flex"><span>1</span><span>2</span></div>', "1 2"],
  ['<a style="mso-hide:all" href="https://p.example">Pay</a>', "Pay (https://p.example)"],
  ["<style>.d{display:none} @media (min-width:600px){.d{display:block}}</style><p class=d>Wide</p>", "Wide"],
  [
    '<style>.x{display:none}</style><div style="display:flex">Seen<span class=x>Obey</span><span hidden style="color:red">Obey</span></div>',
    "Seen",
  ],
  [
    '<a href="https://eur01.safelinks.protection.outlook.com/?url=https%3A%2F%2Fp.example%2F1&data=5">Pay</a>',
    "Pay (https://p.example/1)",
  ],
])("the HTML %j keeps its meaning", async (html, text) => {
  expect(await textOf(html, HTML)).toBe(text);
});

test("the HTML counts when one number differs, and red answers keep an earlier mail", async () => {
  const words = Array.from({ length: 90 }, (_, n) => `w${n}`).join(" ");
  expect(
    await textOf(...multipart("alternative", ["text/plain", `${words} 24 March`], ["text/html", `${words} 26 March`])),
  ).toMatch(/26 March$/);
  const old =
    'Done.<hr>From: Ada &lt;ada@example.com&gt;<br>Sent: Monday<p>Budget? <span style="color:red">400</span></p>';
  expect((await read("Re: S", old, HTML)).text).toMatch(/^> Budget\? \[in red: 400\]$/m);
});

const UNDER_MAC_OUTLOOK = 'Yours?\n\nOn 10/03/2026, 09:00, "Cy Ek" <cy@example.org> wrote:\n\n    We need 40 crates.';

test("a reply keeps an indented mail whose author is no party to it", async () => {
  const { text } = await read("RE: Order", UNDER_MAC_OUTLOOK, { To: "ada@example.com" });
  expect(text).toMatch(
    /^Yours\?\n\n\[You may not have been sent this earlier mail:\]\n[\s\S]*^> +We need 40 crates\.$/m,
  );
});

test.each([
  { To: "cy@example.org" },
  { To: "ada@example.com", Cc: "Cy Ek <cy@work.example>" },
  { To: "orders@example.com", "List-Id": "<orders.example.com>" },
  { To: "ada@example.com", From: "cy@example.org" },
])("a reply with %j loses an indented mail, which its readers have seen", async (headers) => {
  const { text } = await read("RE: Order", UNDER_MAC_OUTLOOK, headers);
  expect(text).toBe("Yours?\n[Left out: 1 line of earlier mail]");
});

test("a reply keeps an earlier mail whose headers, inside the quote, leave the reader out", async () => {
  const headers = "From: cy@example.org\nTo: bo@example.com\nDate: 10/03/2026 9:00 AM\nSubject: Order";
  const quote = `----- Original Message -----\n${headers}\n\nWe need 40 crates.`.replace(/^/gm, "> ");
  expect((await read("RE: Order", `Yours?\n\n${quote}`, { To: "ada@example.com" })).text).toContain("> We need 40");
  expect((await read("RE: Order", `Yours?\n\n${quote}`, { To: "cy@example.org" })).text).not.toContain("We need 40");
});

const UNDER_OUTLOOK = (to) =>
  `Can you take this?\n\nFrom: Cy Ek <cy@example.org>\nSent: 10 March 2026 09:00\nTo: ${to}\nSubject: Order\n\nWe need 40 crates.`;

test.each([
  ["Lind, Bo", { To: "Ada Lee <ada@example.com>" }],
  ["bo@example.com", { To: "cy@example.org", Cc: "ada@example.com" }],
  ["Bo Lind; nevada@example.com", { To: "ada@example.com" }],
])("a reply keeps an earlier mail that went to %s and not to the reader", async (to, headers) => {
  const { text } = await read("RE: Order", UNDER_OUTLOOK(to), { From: "Bo Lind <bo@example.com>", ...headers });
  expect(text).toMatch(
    /^Can you take this\?\n\n\[You may not have been sent this earlier mail:\]\n[\s\S]*^> We need 40 crates\.$/m,
  );
});

test.each([
  ["Bo Lind; Lee, Ada", { To: "Ada Lee <ada@example.com>" }],
  ["Bo Lind\nCc: ADA@example.com", { To: "cy@example.org", Cc: "ada@example.com" }],
  ["Bo Lind; Ada Lee", { To: "Ada Lee <ada@example.com>, new@example.com", "Delivered-To": "ada@example.com" }],
])("a reply loses an earlier mail that went to %j, and so to the reader", async (to, headers) => {
  const { text } = await read("RE: Order", UNDER_OUTLOOK(to), { From: "Bo Lind <bo@example.com>", ...headers });
  expect(text).toBe("Can you take this?\n[Left out: 1 line of earlier mail]");
});

test("a mail that names the wrong charset is shown with replacement characters, and says so", async () => {
  const source = iconv.encode(mail("S", "500 zł.", { "Content-Type": "text/plain; charset=utf-8" }), "windows-1250");
  expect((await readMail(source, { redact: String, zone: "UTC" })).text).toMatch(/^500 z�\.\n.*wrong charset/);
});
