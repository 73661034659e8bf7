import { type Audience, narrowest } from "../base/audience.ts";
import { digest } from "../base/hash.ts";
import type { DueTask, Note, NoteReference, Task } from "../base/item.ts";
import { referenceTo } from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { compareText, plural } from "../base/text/strings.ts";
import { DAY, withWeekday } from "../base/time/zone.ts";

/** A task that is overdue by more days than this has most likely been given up. */
const LONG_OVERDUE = 30;
const MOST_LISTED = 100;
const MOST_NOTES_NAMED = 3;
/** Notes whose paths differ only in these are one series. */
const DATES = /\d{4}([-_./]?)\d\d\1\d\d/g;

interface Due extends DueTask {
  /** From today. */
  days: number;
  note: NoteReference;
  audience: Audience;
  isFlagged: boolean;
}

function whenOf({ due, days }: Due): string {
  if (days < 0) return `Overdue since ${due}`;
  return `Due ${["today, ", "tomorrow, "][days] ?? ""}${withWeekday(due)}`;
}

const line = (id: string, text: string, priority: number, audience: Audience): Task => ({
  kind: "task",
  id: `task:${id}`,
  section: "Tasks",
  trust: "own",
  audience,
  text,
  priority,
});

/** A line that counts tasks, and says where most of them are. */
function countLine(id: string, tasks: Due[], what: string): Task[] {
  if (tasks.length === 0) return [];
  const notes = [...groupBy(tasks, ({ note }) => note.title)].sort(
    ([a, inA], [b, inB]) => inB.length - inA.length || compareText(a, b),
  );
  const where = notes
    .slice(0, MOST_NOTES_NAMED)
    .map(([note]) => note)
    .join(", ");
  const more = notes.length > MOST_NOTES_NAMED ? ` and ${plural(notes.length - MOST_NOTES_NAMED, "other note")}` : "";
  const audience = narrowest(...new Set(tasks.map((task) => task.audience)));
  return [
    line(
      id,
      `Not listed: ${plural(tasks.length, "open task")} ${what}, in ${where}${more}.`,
      MOST_LISTED + 1,
      audience,
    ),
  ];
}

/** A task that is carried from one daily note to the next is one task, and the last of them says how it stands. */
function latestTasks(notes: Note[], today: string): Due[] {
  const latest = new Map<string, Due[]>();
  const oldestFirst = notes
    .filter(({ tasks }) => tasks)
    .sort((a, b) => (a.time ?? 0) - (b.time ?? 0) || compareText(a.id, b.id));
  for (const note of oldestFirst) {
    const isDated = note.section === "Daily notes" || note.signals?.kind === "dated";
    const series = isDated ? note.title.replace(DATES, "") : note.id;
    const tasks = (note.tasks ?? []).map((task) => ({
      ...task,
      note: referenceTo(note),
      audience: note.audience,
      isFlagged: note.flagged !== undefined,
      days: (Date.parse(task.due) - Date.parse(today)) / DAY,
    }));
    const keyOf = ({ heading = "", due, text }: DueTask): string =>
      [series, heading.replace(DATES, ""), due, text].join("\n");
    for (const [key, same] of groupBy(tasks, keyOf)) latest.set(key, same);
  }
  return [...latest.values()].flat();
}

/** The open tasks of all these notes that are overdue, or due within `days`. The nearest to today stay longest. */
export function tasksIn(notes: Note[], today: string, days: number): Task[] {
  if (days === 0) return [];
  const due = latestTasks(notes, today).filter((task) => !task.closed && task.days <= days);
  const nearest = due
    .filter((task) => task.days >= -LONG_OVERDUE)
    .sort((a, b) => Math.abs(a.days) - Math.abs(b.days) || b.days - a.days || compareText(a.note.title, b.note.title));
  const seen = new Map<string, number>();
  const listed = nearest.slice(0, MOST_LISTED).map((task, index): Task => {
    const { due, text, note, heading, isFlagged } = task;
    const key = `${due}:${note.title}:${digest(`${heading}\n${text}`).slice(0, 8)}`;
    const twins = seen.get(key) ?? 0;
    seen.set(key, twins + 1);
    const where = `${note.title}${heading ? `#${heading}` : ""}${isFlagged ? ", flagged as stale" : ""}`;
    const words = `${whenOf(task)}: ${text} (${where})`;
    return {
      ...line(twins > 0 ? `${key}~${twins}` : key, words, MOST_LISTED - index, task.audience),
      due,
      takenFrom: note,
    };
  });
  return [
    ...listed,
    ...countLine("more", nearest.slice(MOST_LISTED), "further from today"),
    ...countLine(
      "old",
      due.filter((task) => task.days < -LONG_OVERDUE),
      `overdue by more than ${LONG_OVERDUE} days`,
    ),
  ];
}
