/**
 * `npm run bench:mail`: what the mail reader loses and keeps of public test mails, beside email-reply-parser.
 * MAIL_FIXTURES names a folder with clones of discourse/email_reply_trimmer, crisp-oss/email-reply-parser,
 * crisp-oss/email-forward-parser and mailgun/talon.
 */
import fs from "node:fs";
import path from "node:path";
import EmailReplyParser from "email-reply-parser";
import { simpleParser } from "mailparser";
import { expect, test } from "vitest";
import { readMail } from "../src/sources/inbox/mail/read.ts";
import { mail } from "../test/support/mail.ts";

const NOTICE = /^\[(?:Left out: .*|[^\]]* (?:mail|words|in it):)\]$|\[[\d,]+ more characters in the mail\]/gm;

function fixtures(folder: string, pattern = /./) {
  const root = process.env.MAIL_FIXTURES;
  if (!root) throw new Error("Set MAIL_FIXTURES to the folder that holds the clones.");
  const names = fs.readdirSync(path.join(root, folder)).filter((name) => pattern.test(name));
  return new Map(names.map((name) => [name, fs.readFileSync(path.join(root, folder, name), "utf8")]));
}

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** The words of `text` that `other` lacks, each as often as it lacks it. */
function beyond(text: string, other: string): string[] {
  const counts = new Map<string, number>();
  for (const word of wordsOf(other)) counts.set(word, (counts.get(word) ?? 0) + 1);
  return wordsOf(text).filter((word) => counts.set(word, (counts.get(word) ?? 0) - 1).get(word) < 0);
}

const theirs = (body: string): string => new EmailReplyParser().read(body).getVisibleText();
const read = async (source: string) =>
  (await readMail(Buffer.from(source), { redact: (text) => text, zone: "UTC" })).text.replace(NOTICE, "");
const HEADERS = { "In-Reply-To": "<0@example.com>", "Content-Type": "text/plain; charset=utf-8" };
const ours = (subject: string, body: string, parties = {}) => read(mail(subject, body, { ...HEADERS, ...parties }));

function print(name: string, reader: string, results: { file: string; own: string; text: string }[]) {
  expect(results.length).toBeGreaterThan(0);
  const lost = results.filter(({ own, text }) => beyond(own, text).length > 0);
  const kept = (view) => results.reduce((sum, { own, text }) => sum + beyond(view(text), own).length, 0);
  const cells = [name, results.length, reader, lost.length, kept(String), kept((text) => text.replace(/^>.*/gm, ""))];
  process.stdout.write(`| ${cells.join(" | ")} | ${lost.map(({ file }) => file).join(" ")}\n`);
}

async function compare(name: string, replies: { file: string; own: string; body: string; source?: string }[]) {
  const texts = await Promise.all(replies.map(({ body, source }) => (source ? read(source) : ours("Re: Test", body))));
  print(
    name,
    "ours",
    replies.map((reply, n) => ({ ...reply, text: texts[n] })),
  );
  print(
    name,
    "email-reply-parser",
    replies.map((reply) => ({ ...reply, text: theirs(reply.body) })),
  );
}

test("replies", async () => {
  process.stdout.write(
    "\n| Set | Mails | Reader | Mails that lose a word | Other words kept | Of them not marked as quoted |\n",
  );
  const answers = fixtures("email_reply_trimmer/test/trimmed");
  const discourse = [...fixtures("email_reply_trimmer/test/emails", /^(?!forwarded)/)];
  await compare(
    "Discourse",
    discourse.map(([file, body]) => ({ file, body, own: answers.get(file) })),
  );
  // Its own test mails, where its reading is the answer.
  const crisp = [...fixtures("email-reply-parser/test/fixtures")];
  await compare(
    "Crisp",
    crisp.map(([file, body]) => ({ file, body, own: theirs(body) })),
  );
  const talon = [...fixtures("talon/tests/fixtures/standard_replies", /\.eml$/)].map(async ([file, source]) => ({
    file,
    source,
    body: (await simpleParser(source)).text,
    own: "Hello",
  }));
  await compare("Talon", await Promise.all(talon));
});

test("forwards", async () => {
  // Variant 4 of each is a reply.
  const forwards = [...fixtures("email-forward-parser/test/fixtures", /_body(?!_variant_4)/)];
  const prefixed = [...fixtures("email-forward-parser/test/fixtures", /_subject/).values()].map((line) => line.trim());
  const subjects = {
    "each forward prefix": [...new Set(prefixed)].filter((subject) => !/^Re:/.test(subject)),
    "a new subject": ["Please see this"],
    "a reply's subject": ["RE: Please see this"],
  };
  // Each of these mails went to this person, who now passes it on to a stranger.
  const parties = { From: "Bessie Berry <bessie.berry@acme.com>", To: "ada@example.com" };
  for (const [name, list] of Object.entries(subjects)) {
    const lost = new Set<string>();
    for (const [file, body] of forwards)
      for (const subject of list) if (beyond(body, await ours(subject, body, parties)).length > 0) lost.add(file);
    process.stdout.write(
      `Forwards under ${name}: ${lost.size} of ${forwards.length} lose a word. ${[...lost].join(" ")}\n`,
    );
  }
});
