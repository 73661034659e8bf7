import type { Clock } from "../../base/time/clock.ts";
import { midnightOf, windowStart } from "../../base/time/zone.ts";
import type { Entry } from "../../sources/feedback/entry.ts";
import type { Folder } from "../../sources/notes/folder.ts";
import { memoryDate } from "../../sources/workspace/source.ts";

/**
 * Whether an agent wrote in its memory this week and yet logged no feedback, which suggests that it ignores its instructions.
 * What it wrote before `firstCompile` does not count, as it had no such instructions then.
 */
export function isSilent(memory: Folder, entries: Entry[], { now, until, zone }: Clock, firstCompile = 0): boolean {
  const since = windowStart(now, 7 * 24, zone);
  const isThisWeek = (time: number | undefined): boolean => time !== undefined && time >= since && time <= until;
  const wrote = memory.notes.some(({ path, modified }) => {
    const date = memoryDate(path);
    const time = date ? midnightOf(date, zone) : modified;
    return isThisWeek(time) && time >= firstCompile;
  });
  return wrote && !entries.some(({ time }) => isThisWeek(time));
}
