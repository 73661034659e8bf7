/** Reads the labelled questions of BEAM (github.com/mohammadtavakoli78/BEAM), from a checkout at BEAM_DIR. */
import fs from "node:fs";
import path from "node:path";
import { exportFiles } from "../test/support/export.ts";
import { DAY, NOW } from "../test/support/team.ts";

const MINUTES_APART = 10;

const readJson = (...parts: string[]) => JSON.parse(fs.readFileSync(path.join(...parts), "utf8"));

const holds = ({ text }, value) => text.split(/[^\d,.:]+/).some((number) => number.replace(/\D+$/, "") === value);

const turnsIn = (folder: string) =>
  readJson(folder, "chat.json")
    .flatMap((batch) => batch.turns.flat())
    .filter(({ role }) => role === "user")
    .map(({ id, content }) => ({ id, text: content.replace(/ ?->-> .*$/, "") }));

const questionsIn = (folder: string) => readJson(folder, "probing_questions/probing_questions.json");

/** The updates whose new value is a number that the user wrote in the updating turn, and not in the original one. */
function updatesIn(folder: string) {
  const turns = turnsIn(folder);
  const among = (ids) => turns.filter(({ id }) => [ids].flat().includes(id));
  return questionsIn(folder).knowledge_update.flatMap((question) => {
    const value = /\d(?:[\d,.:]*\d)?/.exec(question.rubric[0])?.[0];
    const original = among(question.source_chat_ids?.original_info).find((turn) => !holds(turn, value));
    const update = among(question.source_chat_ids?.updated_info).find((turn) => holds(turn, value));
    return original && update && original.id < update.id
      ? [{ question: question.question, value, turns, original, update }]
      : [];
  });
}

/** The odd-numbered conversations of the two smaller sizes. */
function conversations() {
  const root = process.env.BEAM_DIR;
  if (!root) throw new Error("Set BEAM_DIR to a checkout of github.com/mohammadtavakoli78/BEAM.");
  return ["100K", "500K"].flatMap((size) =>
    fs
      .readdirSync(path.join(root, "chats", size))
      .filter((name) => Number(name) % 2 === 1)
      .map((name) => path.join(root, "chats", size, name)),
  );
}

export const beamUpdates = () => conversations().flatMap(updatesIn);

/** The original turn as a note, and all the user's turns as one channel, with the update so many days ago. */
export function filesOf({ turns, original, update, value }, daysAgo: number) {
  const tsOf = (turn) =>
    ((NOW - daysAgo * DAY) / 1000 + (turns.indexOf(turn) - turns.indexOf(update)) * MINUTES_APART * 60).toFixed(6);
  const messages = turns.map((turn) => ({ ts: tsOf(turn), user: "U1", text: turn.text }));
  return {
    // The user often says the new value again, and that turn serves as well.
    restatements: turns
      .filter((turn) => turn.id >= update.id && holds(turn, value))
      .map((turn) => `slack:chat:${tsOf(turn)}`),
    ids: { original: `slack:chat:${tsOf(original)}`, update: `slack:chat:${tsOf(update)}` },
    files: {
      "vault/Note.md": original.text,
      "export/users.json": '[{"id":"U1","name":"Sam"}]',
      ...exportFiles({ chat: messages }),
    },
  };
}
