import fs from "node:fs";
import path from "node:path";

const COMMON =
  `the of and to a in is that for it as with on be this by are or from at an not you can will we have which if when all
more one use new time work also each but how about into may other after first team note data project user file value should would`.split(
    /\s+/,
  );
const SYLLABLES =
  "an ar be ca con de di en er ex for im in ka la le li lo ma men mi mo na ne or pa per pro ra re ri ro sa se si sta ta ter ti to tra un va ver".split(
    " ",
  );
const ENDINGS = ["", "", "", "s", "ed", "ing", "er", "tion", "ly", "al"];
const FOREIGN = ["Größe", "café", "会议记录", "プロジェクト", "задача", "naïve", "—", "→", "✅"];

export function generator(seed: number) {
  let state = seed;
  const random = () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
  const below = (limit: number) => Math.floor(random() * limit);
  const pick = <Value>(values: Value[]) => values[below(values.length)];
  const several = (count: number, make: (index: number) => string, separator: string) =>
    Array.from({ length: count }, (_, index) => make(index)).join(separator);
  // Word frequencies follow Zipf's law over 60,000 words, as in real prose.
  const vocabulary = Array.from(
    { length: 60_000 },
    (_, rank) => COMMON[rank] ?? several(rank < 1500 ? 2 : 2 + below(2), () => pick(SYLLABLES), "") + pick(ENDINGS),
  );
  const word = () => vocabulary[Math.floor(vocabulary.length ** random()) - 1];
  const token = () => {
    const roll = random();
    if (roll < 0.004) return pick(FOREIGN);
    if (roll < 0.02) return String(below(10_000));
    if (roll < 0.024) return `https://example.com/${word()}/${below(1e9).toString(36)}`;
    return roll < 0.04 ? pick([`**${word()}**`, `\`${word()}()\``, `${word()},`]) : word();
  };
  const sentence = () => `${several(6 + below(16), token, " ").replace(/^./, (first) => first.toUpperCase())}.`;
  return { random, below, pick, several, word, sentence };
}

export function writeVault(root: string, notes: number): string[] {
  const { random, below, pick, several, word, sentence } = generator(notes);
  const folders = Array.from({ length: 60 }, () => several(1 + below(2), word, "/"));
  const names = Array.from({ length: notes }, (_, index) => `${word()} ${word()} ${index}`);
  const link = () => `[[${pick(names)}]]`;
  const embed = (name: string) => (random() < 0.6 ? `![[${name}#${name}]]` : `See [[${name}]].`);
  const paragraph = () => `${several(1 + below(5), sentence, " ")}${random() < 0.4 ? ` See ${link()}.` : ""}`;
  const blocks = [
    ...Array(8).fill(paragraph),
    ...Array(3).fill(() => `## ${word()} ${word()}`),
    ...Array(3).fill(() => several(2 + below(4), () => `- ${sentence()}`, "\n")),
    () =>
      `\`\`\`ts\n${several(2 + below(8), () => `const ${word()} = ${word()}(${below(99)}, "${word()}");`, "\n")}\n\`\`\``,
    () =>
      `| Name       | Value |\n|------------|-------|\n${several(2 + below(4), () => `| ${word().padEnd(10)} | ${below(999)}   |`, "\n")}`,
    () => pick([`![[${word()}.png]]`, `%% ${sentence()} %%`, `> ${sentence()}`, `> ${sentence()}`, embed(pick(names))]),
  ];
  return names.map((name) => {
    const summary = random() < 0.3 ? `summary: ${word()} ${word()} ${word()} ${word()}\n` : "";
    const front =
      random() < 0.8
        ? `---\ntags: [${word()}, ${word()}]\naliases:\n  - ${word()} ${word()}\nupdated: 2025-0${1 + below(9)}-1${below(10)}\n${summary}---\n`
        : "";
    const file = path.join(root, pick(folders), `${name}.md`);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(
      file,
      `${front}# ${name}\n\n${several(1 + Math.floor(-9.6 * Math.log(1 - random())), () => pick(blocks)(), "\n\n")}\n`,
    );
    return file;
  });
}

/** Channels of `messages` each, over the last six days, three of them with an active thread. */
export function slackChannels(channels: number, messages: number, now: number) {
  const { sentence, below } = generator(messages);
  const at = (secondsAgo: number, serial: number) =>
    `${Math.floor(now / 1000 - secondsAgo)}.${String(serial).padStart(6, "0")}`;
  return Array.from({ length: channels }, (_, channel) => {
    const posts = Array.from({ length: messages }, (_, n) => ({
      ts: at(3600 + (n * 500_000) / messages, n),
      user: `U${1 + below(2)}`,
      text: sentence(),
    }));
    const replies = posts
      .slice(0, 3)
      .flatMap(({ ts }, n) =>
        [1, 2, 3].map((r) => ({ ts: at(60 * r, n), thread_ts: ts, user: "U2", text: sentence() })),
      );
    return { id: `C${100 + channel}`, name: `channel-${channel}`, messages: [...posts, ...replies] };
  });
}

/** Five channels with `messages` between them, evenly over a span of days. Half are replies, and one in fifty changes a price. */
export function slackHistory(messages: number, now: number, [fromDaysAgo, toDaysAgo]: number[]) {
  const { sentence, word, below } = generator(messages);
  const each = messages / 5;
  const tsOf = (n: number) => (now / 1000 - 86_400 * (fromDaysAgo - ((fromDaysAgo - toDaysAgo) * n) / each)).toFixed(6);
  const messageOf = (_: unknown, n: number) => ({
    ts: tsOf(n),
    thread_ts: n % 4 > 1 ? tsOf(n - (n % 4)) : undefined,
    user: `U${1 + below(20)}`,
    text: n % 50 ? sentence() : `The ${word()} ${word()} is now $${below(900)}.`,
  });
  return Object.fromEntries(
    [0, 1, 2, 3, 4].map((channel) => [`channel-${channel}`, Array.from({ length: each }, messageOf)]),
  );
}

export function feedbackLog(entries: number, now: number): string {
  const { sentence, several } = generator(entries);
  const entry = (n: number) => ({
    v: 1,
    id: `fb_${n}`,
    ts: new Date(now - (n * 1e9) / entries),
    type: n % 3 ? "draft_approved" : "preference_correction",
    summary: sentence(),
    replaces: n % 200 ? undefined : sentence(),
  });
  return `${several(entries, (n) => JSON.stringify(entry(n)), "\n")}\n`;
}

/** A maildir of mail that was read, evenly over ten years, in threads of three whose second mail is the user's. One in five is bulk. */
export function* mailbox(mails: number, now: number): Generator<[file: string, text: string]> {
  const { sentence, several, word, below } = generator(mails);
  const people = Array.from({ length: 300 }, () => `${word()} ${word()} <${word()}@${word()}.example>`);
  for (let n = 0; n < mails; n++) {
    const [first, time] = [n - (n % 3), now - 86_400_000 * (1 + (3650 * (mails - n)) / mails)];
    const [them, me, isOwn] = [people[first % 299], "Ada <ada@lund.example>", n % 3 === 1];
    const headers = [
      `From: ${isOwn ? me : them}`,
      `To: ${isOwn ? them : me}`,
      `Subject: ${n > first ? "Re: " : ""}Matter ${first}`,
      `Date: ${new Date(time).toUTCString()}`,
      `Message-ID: <${n}@example.com>`,
      ...(n > first ? [`References: <${first}@example.com>`, `In-Reply-To: <${n - 1}@example.com>`] : []),
      ...(first % 5 === 0 ? ["Precedence: bulk"] : []),
    ];
    const body = several(1 + below(5), () => several(1 + below(5), sentence, " "), "\n\n");
    yield [`${isOwn ? ".Gesendet/" : ""}cur/${Math.floor(time / 1000)}.${n}:2,S`, `${headers.join("\n")}\n\n${body}\n`];
  }
}
