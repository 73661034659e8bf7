import type { Task } from "../../base/item.ts";
import { linesIn, oneLine, shorten } from "../../base/text/strings.ts";
import { parseTime } from "../../base/time/parse.ts";
import { maskNoteCode } from "./tidy.ts";

const MOST_TASKS = 2000;
const LONGEST_TASK = 300;

const DATE = String.raw`(\d{4}-\d\d-\d\d)`;
/** A box with any status but done or cancelled, or one of Logseq's and Org's words for an open task. */
const OPEN_TASK =
  /^[\s>]*(?:(?:[-+*]|\d{1,9}[.)]) +\[[^xX\]-]\] +|(?:-|\*+) +(?:#+ )?(?:TODO|DOING|NOW|LATER|WAIT(?:ING)?|IN-PROGRESS|STARTED) +)(.+)/;
/** Obsidian Tasks' sign, or Dataview's field. */
const DUE = new RegExp(
  String.raw`(?:📅|📆|🗓)\uFE0F? *(?:\[\[)?${DATE}(?:\]\])?|[[(]?\b(?:due|deadline):: *(?:\[\[)?${DATE}(?:\]\])?(?:T[\d:]+)?[\])]?`,
  "iu",
);
const PLANNED = /^\s*(?:(?:DEADLINE|SCHEDULED): <[^>]+> *)+$|^\s*[\w-]+:: /;
const ANY_DATE = /📅|📆|🗓|due::|deadline:|scheduled:/iu;

const plannedDate = (word: string, lines: string): string | undefined =>
  new RegExp(`${word}: <${DATE}`).exec(lines)?.[1];

function toTask(words: string, below: string): Task[] {
  const inLine = DUE.exec(words);
  const field = inLine ?? DUE.exec(below);
  const due = field?.[1] ?? field?.[2] ?? plannedDate("DEADLINE", below) ?? plannedDate("SCHEDULED", below);
  if (due === undefined || parseTime(due, "UTC") === undefined) return [];
  const text = (inLine ? words.replace(inLine[0], "") : words).replace(/ \^[\w-]+\s*$/, "");
  return [{ due, text: shorten(oneLine(text), LONGEST_TASK) }];
}

/** A note's open tasks that have a due date, as Obsidian Tasks, Dataview and Logseq write them. Code holds none. */
export function tasksOf(text: string): Task[] {
  if (!ANY_DATE.test(text)) return [];
  const tasks: Task[] = [];
  const prose = linesIn(maskNoteCode(text));
  let open: { words: string; below: string } | undefined;
  for (const line of linesIn(`${text}\n`)) {
    const masked: string = prose.next().value ?? "";
    // Logseq writes a task's dates and properties on the lines under it.
    if (open && PLANNED.test(line)) {
      open.below += `${line}\n`;
      continue;
    }
    if (open) tasks.push(...toTask(open.words, open.below));
    if (tasks.length === MOST_TASKS) break;
    const words = OPEN_TASK.test(masked) ? OPEN_TASK.exec(line)?.[1] : undefined;
    open = words === undefined ? undefined : { words, below: "" };
  }
  return tasks;
}
