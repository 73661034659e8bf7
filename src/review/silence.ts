import type { Agent } from "../config/schema.ts";
import type { Entry } from "../feedback/entry.ts";
import { datedName } from "../notes/vault.ts";
import type { Run } from "../run.ts";
import { memoryOf } from "../sources/notes/memory.ts";
import { midnightOf, windowStart } from "../time/zone.ts";

/** Whether an agent wrote in its memory this week and yet logged no feedback: the sign that its trigger rules fail. */
export function isSilent(agent: Agent, entries: Entry[], run: Run): boolean {
  const since = windowStart(run.now, 7 * 24, run.zone);
  const isThisWeek = (time: number | undefined): boolean => time !== undefined && time >= since && time <= run.until;
  const wrote = memoryOf(agent, run).notes.some(({ path, modified }) => {
    const date = /^memory\/[^/]+$/.test(path) ? datedName(path) : undefined;
    return isThisWeek(date ? midnightOf(date, run.zone) : modified);
  });
  return wrote && !entries.some(({ time }) => isThisWeek(time));
}
