/** Scores the review on a labelled firm. firm/README.md has the format. */
import fs from "node:fs";
import path from "node:path";
import { groupBy } from "../src/base/maps.ts";
import { oneLine } from "../src/base/text/strings.ts";
import { createTokenCounter } from "../src/base/tokens/count.ts";
import { listFacts } from "../src/jobs/review/facts.ts";
import { review } from "../src/jobs/review/review.ts";
import { exportFiles } from "../test/support/export.ts";
import { DAY, HOUR, prose, rareWord, section, team } from "../test/support/team.ts";

export const OWN_FIRM = path.join(import.meta.dirname, "firm");

const BUDGET = 8000;
const LATER_DAYS = 60;
const BUSY_MESSAGES_A_DAY = 100;

const readLines = (file: string) =>
  fs
    .readFileSync(file, "utf8")
    .split("\n")
    .filter((line) => line.trim())
    .map((line) => JSON.parse(line));

export function readFirm(folder: string) {
  // Messages of one minute keep their order.
  const chat = readLines(path.join(folder, "chat.jsonl")).map((message, place) => ({
    ...message,
    time: Date.parse(`${message.at.replace(" ", "T")}:00Z`) + place,
  }));
  return { notes: path.join(folder, "notes"), chat, labels: readLines(path.join(folder, "labels.jsonl")) };
}

const tsAt = (time: number) => (time / 1000).toFixed(6);

/** Every message has rare words, so each competes for a place in Earlier. */
const busyChannel = (start: number) =>
  Array.from({ length: LATER_DAYS * BUSY_MESSAGES_A_DAY }, (_, n) => ({
    ts: tsAt(start + (n * DAY) / BUSY_MESSAGES_A_DAY),
    user: "U0",
    text: `${rareWord(2 * n)} ${prose(n, 15)} ${rareWord(2 * n + 1)}.`,
  }));

function teamOf({ notes, chat }, model, busyFrom: number) {
  const authors = [...new Set(chat.map(({ author }) => author))];
  const byId = new Map(chat.map((message) => [message.id, message]));
  const replies = groupBy(chat, ({ thread }) => thread);
  const toSlack = ({ id, time, author, text, thread }) => ({
    ts: tsAt(time),
    user: `U${authors.indexOf(author)}`,
    text,
    ...(thread && { thread_ts: tsAt(byId.get(thread).time) }),
    ...(replies.has(id) && { thread_ts: tsAt(time), reply_count: replies.get(id).length }),
  });
  const channels = Object.fromEntries(
    [...groupBy(chat, ({ channel }) => channel)].map(([name, own]) => [name, own.map(toSlack)]),
  );
  const files = {
    ...exportFiles({ ...channels, busy: busyChannel(busyFrom) }),
    "export/users.json": JSON.stringify(authors.map((name, place) => ({ id: `U${place}`, name }))),
  };
  const agent = {
    docs: [{ root: "vault" }],
    budget: { tokens: BUDGET },
    slack: { channels: [...Object.keys(channels), "busy"] },
  };
  const ops = team(files, agent, { slack: { export: "export" }, model });
  fs.cpSync(notes, ops.at("vault"), { recursive: true });
  const before = new Date(chat[0].time - 7 * DAY);
  for (const file of Object.keys(ops.tree("vault"))) fs.utimesSync(ops.at(file), before, before);
  return ops;
}

/** Reviews the chat every so many days, then compiles 60 days later beside a busy channel that no review has read. */
export async function score(firm, model?: object, everyDays = Infinity) {
  const { chat, labels } = firm;
  const [start, end] = [chat[0].time, chat.at(-1).time + HOUR];
  const ops = teamOf(firm, model, end + HOUR);
  const config = await ops.config();
  const reviews = [];
  for (let now = start; model && now < end; ) {
    now = Math.min(end, now + everyDays * DAY);
    await ops.compile({ now });
    reviews.push(await review(config, { now }));
  }

  const now = end + LATER_DAYS * DAY;
  const { text } = await ops.compile({ now });
  const { facts } = await listFacts(config, config.agents, { now });
  const { found } = await review(config, { now, dryRun: true });
  const timeOf = ({ message }) => chat.find(({ id }) => id === message).time;
  // A message's timestamp has lost its last millisecond to rounding.
  const isAt = (at: string, label) => Math.abs(Date.parse(at) - timeOf(label)) <= 1;
  const isIn = (part: string, { words }) => oneLine(part.replaceAll("\n    | ", " ")).includes(oneLine(words));
  const isKept = (label) => facts.some(({ at }) => isAt(at, label));
  const [wanted, lookAlikes] = [true, false].map((is) => labels.filter(({ kind }) => (kind !== "look-alike") === is));
  const history = ["Facts", "Earlier", "Possibly outdated"].map((title) => section(text, title)).join();
  const changes = wanted.filter(({ note }) => note);
  const total = (field: string) => reviews.reduce((sum, one) => sum + one.model[field], 0);
  const count = createTokenCounter();
  return {
    text,
    facts,
    wanted,
    missed: wanted.filter((label) => !isIn(history, label)),
    changes,
    withTheirLine: changes.filter((label) => found.some(({ at, path }) => isAt(at, label) && path === label.note)),
    lookAlikes,
    keptLookAlikes: lookAlikes.filter(isKept),
    unlabelled: facts.filter(({ at }) => !labels.some((label) => isAt(at, label))),
    chatTokens: chat.reduce((sum, { text }) => sum + count(text), 0),
    usage: Object.fromEntries(
      ["inputTokens", "outputTokens", "requests", "dropped"].map((field) => [field, total(field)]),
    ),
    faults: reviews.flatMap(({ faults }) => faults),
    waiting: reviews.at(-1)?.model.waiting ?? 0,
  };
}
