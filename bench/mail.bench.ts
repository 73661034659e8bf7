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

/** A line with a quote mark, a header's label before an address, a date beside a time or an address, or an "Original Message" rule. */
const STARTS_HISTORY = /^ *>|^\W*\p{L}+ ?:.*@|(?:19|20)\d\d.*(?:@|\d:\d\d|:$)|^-{3,} ?\p{L}/u;

/**
 * What the sender added, signatures too, by a rule that is neither reader's: all above the first sign of history, and
 * all that has no mark below the first marked line.
 */
function added(body: string): string {
  const lines = body.split(/\r?\n/);
  const isMarked = (line: string) => /^ *>/.test(line);
  const [history, quote] = [lines.findIndex((line) => STARTS_HISTORY.test(line)), lines.findIndex(isMarked)];
  return lines
    .filter((line, at) => history < 0 || at < history || (quote >= 0 && at > quote && !isMarked(line)))
    .join("\n");
}

interface Reply {
  file: string;
  /** The expected text. */
  own: string;
  body: string;
  source?: string;
}

/** Prints a row, and gives how many words of history the reader kept. */
function report(name: string, reader: string, replies: Reply[], texts: string[]): number {
  expect(replies.length).toBeGreaterThan(0);
  const lost = replies.filter(({ own }, n) => beyond(own, texts[n]).length > 0);
  const others = replies.map(({ own }, n) => beyond(texts[n], own));
  const history = replies.map(({ own, body }, n) => beyond(texts[n], `${own} ${beyond(added(body), own).join(" ")}`));
  const unmarked = history.map((words, n) => beyond(words.join(" "), texts[n].match(/^>.*/gm)?.join(" ") ?? ""));
  const cells = [
    name,
    replies.length,
    reader,
    lost.length,
    ...[others, history, unmarked].map((all) => all.flat().length),
  ];
  process.stdout.write(`| ${cells.join(" | ")} | ${lost.map(({ file }) => file).join(" ")}\n`);
  return history.flat().length;
}

async function compare(name: string, replies: Reply[]) {
  const texts = await Promise.all(replies.map(({ body, source }) => (source ? read(source) : ours("Re: Test", body))));
  const parsed = replies.map(({ body }) => theirs(body));
  return [report(name, "ours", replies, texts), report(name, "email-reply-parser", replies, parsed)];
}

test("replies", async () => {
  process.stdout.write(
    "\n| Set | Mails | Reader | Mails that lose a word | Other words kept | History among them | History not marked as quoted |\n",
  );
  const answers = fixtures("email_reply_trimmer/test/trimmed");
  const discourse = [...fixtures("email_reply_trimmer/test/emails", /^(?!forwarded)/)];
  const first = await compare(
    "Discourse",
    discourse.map(([file, body]) => ({ file, body, own: answers.get(file) })),
  );
  // Its own test mails, where its reading is the answer.
  const crisp = [...fixtures("email-reply-parser/test/fixtures")];
  const second = await compare(
    "Crisp",
    crisp.map(([file, body]) => ({ file, body, own: theirs(body) })),
  );
  const talon = [...fixtures("talon/tests/fixtures/standard_replies", /\.eml$/)].map(async ([file, source]) => ({
    file,
    source,
    body: (await simpleParser(source)).text,
    own: "Hello",
  }));
  const third = await compare("Talon", await Promise.all(talon));
  const [kept, keptByParser] = [0, 1].map((reader) => first[reader] + second[reader] + third[reader]);
  process.stdout.write(`History kept in all: ${kept} words, and ${keptByParser} by email-reply-parser.\n`);
  expect(kept).toBeLessThanOrEqual(keptByParser);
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
