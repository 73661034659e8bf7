/** What a conversation has, and no source holds any more. */

import type { Entries, Message } from "./entries.ts";
import { hashOf } from "./keys.ts";

/** Something whose going is news. It has a name, and no text. */
export interface Named {
  section: string;
  name: string;
  /** What the id of its item holds, by which the stats show that it was only left out for room. */
  inId?: string;
}

const TASK = /^• (?:Overdue since|Due(?: today,| tomorrow,)?) (\d{4}-\d\d-\d\d)(?: \w+)?: (.*\((.+?\.md).*\))$/s;
/** Daily notes and messages only grow old. */
const NOTE_SECTIONS = ["Reference", "Long-term memory", "Working context", "Notes in play"];

function namedIn({ section, text }: Message): [key: string, named: Named] | undefined {
  if (section === "Tasks") {
    const [, due, task, note] = TASK.exec(text) ?? [];
    return due
      ? [hashOf(due, task), { section, name: `a task in ${note}, due ${due}`, inId: `task:${due}` }]
      : undefined;
  }
  if (section === "Status") {
    const source = /^- (?:STALE|MISSING): (.+?)(?:, as of|\. )/.exec(text)?.[1];
    return source ? [hashOf(source), { section, name: source }] : undefined;
  }
  const id = (section === "Feedback" ? /^.*?: \w*correction \[([^\]\n]{1,200})\]/ : /: \[([^\]\n]{1,200})\]/).exec(
    text,
  )?.[1];
  return id && (section === "Feedback" || section === "Inbox")
    ? [hashOf(section, id), { section, name: `[${id}]`, inId: id }]
    : undefined;
}

function namedAmong({ messages, notes }: Entries): Record<string, Named> {
  const files = notes.filter(({ section, title }) => NOTE_SECTIONS.includes(section) && /\.\w+$/.test(title));
  return Object.fromEntries([
    ...messages.map(namedIn).filter((entry) => entry !== undefined),
    ...files.map(({ section, title }) => [hashOf(title), { section, name: title, inId: title.replaceAll("＠", "@") }]),
  ]);
}

/** Of what the conversation has: what is gone, and all else with what these entries add. `omitted` are the ids in the stats. */
export function sortOutGone(
  entries: Entries,
  before: Record<string, Named>,
  omitted: string[],
): { gone: Named[]; named: Record<string, Named> } {
  const named = namedAmong(entries);
  const missing = Object.entries(before).filter(([key]) => !(key in named));
  const elsewhere =
    missing.length === 0
      ? ""
      : [...omitted, ...entries.messages.filter(({ section }) => section === "Earlier").map(({ text }) => text)].join(
          "\n",
        );
  const gone: Named[] = [];
  for (const [key, one] of missing) {
    if (one.inId !== undefined && elsewhere.includes(one.inId)) named[key] = one;
    else gone.push(one);
  }
  return { gone, named };
}
