import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { readMail } from "../../../src/sources/inbox/mail.ts";
import { mail } from "../../support/mail.ts";

const read = (...parts) => readMail(Buffer.from(mail(...parts)), (text) => text);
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

test.each([
  ["Re: S", "Yes.\n\nOn Tue, 10 Mar 2026, Ada\n<ada@example.com> wrote:\n> Can you?\n", "Yes."],
  ["Re: S", "> First?\nYes.\n> Second?\nNo.\n-- \nBo, Head of Things", "Yes.\nNo."],
  ["Re: S", "Yes.\n\nFrom: Ada\nSent: Tuesday\n\nCan you?", "Yes."],
  [
    "Fwd: S",
    "See this.\n\nFrom: Ada\nSent: Tuesday\n\nThe facts.",
    "See this.\n\nFrom: Ada\nSent: Tuesday\n\nThe facts.",
  ],
  ["[EXT] FW: S", "See.\nFrom: Ada\nSent: Tuesday\nThe facts.", "See.\nFrom: Ada\nSent: Tuesday\nThe facts."],
  ["Ticket", "Booked.\nFrom: Euston\nDate: 22 May\nSeat 42", "Booked.\nFrom: Euston\nDate: 22 May\nSeat 42"],
  ["Prices", "For 2027:\n> 100 seats: 10%\nOK?", "For 2027:\n> 100 seats: 10%\nOK?"],
  ["S", "Two things.\n--\nOne.\n--\nTwo.", "Two things.\n--\nOne.\n--\nTwo."],
  ["S", "Yes.\nSent from my iPhone\nPS new code", "Yes.\n\nPS new code"],
  ["S", "From: the top, please.\nSent from my iPhone", "From: the top, please."],
])("history and signatures are trimmed from %s: %j", async (subject, body, text) => {
  expect((await read(subject, body)).text).toBe(text);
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
