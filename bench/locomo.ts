/** Reads LoCoMo (github.com/snap-research/locomo), from the file at LOCOMO. */
import fs from "node:fs";

const CONVERSATIONS = Number(process.env.CONVERSATIONS ?? 5);

export const letters = (text: string) => text.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "");

export function conversationsOf() {
  if (!process.env.LOCOMO) throw new Error("Set LOCOMO to data/locomo10.json of github.com/snap-research/locomo.");
  return JSON.parse(fs.readFileSync(process.env.LOCOMO, "utf8")).slice(0, CONVERSATIONS);
}

export function sessionsOf({ conversation }) {
  return Object.keys(conversation)
    .filter((key) => /^session_\d+$/.test(key))
    .map((key) => {
      const [, clock, date] = /(.*) on (.*)/.exec(conversation[`${key}_date_time`]);
      const turns = conversation[key].map(({ dia_id, speaker, text, blip_caption }) => ({
        id: dia_id,
        speaker,
        text: `${text.replace(/\s+/g, " ").trim()}${blip_caption ? ` (Shares ${blip_caption}.)` : ""}`,
      }));
      return { time: Date.parse(`${date.replace(",", "")} ${clock} UTC`), turns };
    });
}

/** As Slack would give them. */
export const messagesOf = (sessions) =>
  sessions.flatMap(({ time, turns }) =>
    turns.map(({ speaker, text }, n) => ({
      ts: (time / 1000 + 30 * n).toFixed(6),
      user: speaker,
      user_profile: { real_name: speaker },
      text,
    })),
  );
