import type { DueTask } from "../../base/item.ts";
import { linesIn, oneLine, shorten } from "../../base/text/strings.ts";
import { parseTime } from "../../base/time/parse.ts";
import { maskNoteCode } from "./tidy.ts";

/** Of one note. */
const MOST_TASKS = { open: 2000, closed: 100 };
const LONGEST_TASK = 300;
const LONGEST_HEADING = 80;

const DATE = String.raw`(\d{4}-\d\d-\d\d)`;
/** A box, or one of Logseq's and Org's words for a task. */
const TASK =
  /^[\s>]*(?:(?:[-+*]|\d{1,9}[.)]) +\[([^\]])\]|(?:-|\*+) +(?:#+ )?(TODO|DOING|NOW|LATER|WAIT(?:ING)?|IN-PROGRESS|STARTED|DONE|CANCELL?ED)) +(.+)/u;
/** Any other status, such as `[/]` or `[!]`, is open. */
const CLOSED = /^(?:[xX-]|DONE|CANCELL?ED)$/;
const CLOSED_ON = /(?:✅|❌) *\d{4}-\d\d-\d\d|[[(](?:completion|cancelled):: *[^\])]*[\])]/gu;
/** Obsidian Tasks' sign, or Dataview's field. */
const DUE = new RegExp(
  String.raw`(?:📅|📆|🗓)\uFE0F? *(?:\[\[)?${DATE}(?:\]\])?|[[(]?\b(?:due(?:[-_ ]?date)?|deadline):: *(?:\[\[)?${DATE}(?:\]\])?(?:T[\d:]+)?[\])]?`,
  "iu",
);
const HEADING = /^(?:- )?(#{1,6}) /;
const PLANNED = /^\s*(?:(?:DEADLINE|SCHEDULED): <[^>]+> *)+$|^\s*[\w-]+:: /;
const ANY_DATE = /📅|📆|🗓|:(?<=due(?:[-_ ]?date)?::|deadline:|scheduled:)/i;

const plannedDate = (word: string, lines: string): string | undefined =>
  new RegExp(`${word}: <${DATE}`).exec(lines)?.[1];

interface TaskLines {
  status: string;
  words: string;
  below: string;
  heading: string | undefined;
}

function toTask({ status, words, below, heading }: TaskLines): DueTask | undefined {
  const inLine = DUE.exec(words);
  const field = inLine ?? DUE.exec(below);
  const due = field?.[1] ?? field?.[2] ?? plannedDate("DEADLINE", below) ?? plannedDate("SCHEDULED", below);
  if (due === undefined || parseTime(due, "UTC") === undefined) return undefined;
  const text = (inLine ? words.replace(inLine[0], "") : words).replace(/ \^[\w-]+\s*$/, "");
  const task = { due, heading, text: shorten(oneLine(text.replace(CLOSED_ON, "")), LONGEST_TASK) };
  return CLOSED.test(status) ? { ...task, closed: true } : task;
}

/** A note's tasks that have a due date, as Obsidian Tasks, Dataview and Logseq write them. Code holds none. */
export function tasksOf(text: string): DueTask[] {
  if (!ANY_DATE.test(text)) return [];
  const tasks: DueTask[] = [];
  const counts = { open: 0, closed: 0 };
  const prose = linesIn(maskNoteCode(text));
  let current: TaskLines | undefined;
  let heading: string | undefined;
  for (const line of linesIn(`${text}\n`)) {
    const masked: string = prose.next().value ?? "";
    // Logseq writes a task's dates and properties on the lines under it.
    if (current && PLANNED.test(line)) {
      current.below += `${line}\n`;
      continue;
    }
    const task = current && toTask(current);
    const kind = task?.closed ? "closed" : "open";
    if (task && ++counts[kind] <= MOST_TASKS[kind]) tasks.push(task);
    if (counts.open === MOST_TASKS.open) break;
    const [, box, word, words] = (TASK.test(masked) && TASK.exec(line)) || [];
    current = words === undefined ? undefined : { status: box ?? word ?? "", words, below: "", heading };
    const level = words === undefined ? HEADING.exec(masked)?.[1] : undefined;
    if (level) heading = level === "#" ? undefined : shorten(line.replace(HEADING, "").trim(), LONGEST_HEADING);
  }
  return tasks;
}
