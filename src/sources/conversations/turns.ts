import { quickHash } from "../../base/hash.ts";
import { oneLine, shorten } from "../../base/text/strings.ts";
import type { Redact } from "../../clean/redact.ts";
import { withoutPayload } from "../../payload/header.ts";
import { type Post, timeOf } from "../archive/post.ts";
import type { Utterance } from "./transcript.ts";

/** What the user says beyond this is a paste. Its end is kept too, where the request often stands. */
const LONGEST_SAID = 4000;
const LONGEST_ANSWER = 400;

/** The same words at the same time get the same timestamp, as a resumed session repeats what came before. */
function tsOf(time: number, words: string): string {
  const digits = String(Math.floor(time)).padStart(4, "0");
  return `${digits.slice(0, -3)}.${digits.slice(-3)}${String(100 + (quickHash(words) % 800))}`;
}

function shortened(text: string): string {
  if (text.length <= LONGEST_SAID) return text;
  return `${shorten(text, LONGEST_SAID * 0.75)}\n[… middle left out …]\n${text.slice(-LONGEST_SAID / 4).toWellFormed()}`;
}

/** Its start and, as the user's next turn may be a bare "yes", the question that it ends with. */
function answerOf(text: string): string {
  const prose = text.replace(/```[\s\S]*?(?:```|$)/g, "[code]");
  const start = shorten(oneLine(prose), LONGEST_ANSWER);
  const last =
    prose
      .trim()
      .slice(-LONGEST_ANSWER)
      .split(/(?<=[.!?])\s+|(?<=[。！？])(?!$)|\n/)
      .at(-1) ?? "";
  const question = /[?？][*_]*$/.test(last) ? oneLine(last).toWellFormed() : "";
  return start.includes(question) ? start : `${start} ${question}`;
}

/** Each thing that a person said, with the agent's closing answer as its reply. */
export function turnsOf(said: Utterance[], agent: string, redact: Redact): Post[] {
  const posts: Post[] = [];
  let open: Post | undefined;
  for (const { role, time, text: raw, stranger } of said) {
    const text = role === "work" ? "" : redact(withoutPayload(raw)).trim();
    if (role === "user") {
      const external = stranger === undefined ? undefined : true;
      open =
        text === ""
          ? undefined
          : { ts: tsOf(time, text), author: redact(stranger ?? "User"), text: shortened(text), external };
      if (open) posts.push(open);
    } else if (open) {
      // An answer cannot come before its question, whatever the runtime's clock says.
      const ts = tsOf(Math.max(time, timeOf(open.ts) + 1), text);
      const answer = answerOf(text);
      open.replies =
        answer === "" ? undefined : [{ ts, author: agent, text: answer, bot: true, external: open.external }];
    }
  }
  return posts;
}
