import { Fault } from "../../base/errors.ts";
import { changedLines } from "../../base/text/diff.ts";
import { iso } from "../../base/time/zone.ts";
import { readHistory, readShown, type Shown } from "../compile/history.ts";

export interface Change {
  id: string;
  section: string;
  /** The lines that differ. A document that went is only named, as it may have been made private. */
  lines: string[];
}

export interface Diff {
  /** When the two payloads were compiled. `from` is null when there has been only one. */
  from: string | null;
  to: string;
  added: Change[];
  removed: Change[];
  changed: Change[];
}

/** What came, went and changed since the previous payload, or since the one in force at `at`. */
export function diffPayloads(stateDir: string, agent: string, at?: number): Diff {
  const { payloads } = readHistory(stateDir, agent);
  const [oldest, latest] = [payloads[0], payloads.at(-1)];
  if (!oldest || !latest) throw new Fault(`No payload of ${agent} is kept yet. Run \`boot-payload compile\`.`);
  const earlier = at === undefined ? payloads.at(-2) : payloads.findLast((payload) => payload.at <= at);
  if (at !== undefined && !earlier)
    throw new Fault(`The oldest payload kept of ${agent} is from ${iso(oldest.at)}. Choose a later time.`);
  const read = (payload: typeof latest): Map<string, Shown> => {
    const shown = readShown(stateDir, agent, payload);
    if (!shown)
      throw new Fault(`The payload of ${iso(payload.at)} was deleted from ${stateDir}. Choose another time with --at.`);
    return new Map(shown.map((item) => [`${item.section}\n${item.id}`, item]));
  };

  const [before, after] = [read(earlier ?? latest), read(latest)];
  const diff: Diff = {
    from: earlier ? iso(earlier.at) : null,
    to: iso(latest.at),
    added: [],
    removed: [],
    changed: [],
  };
  const linesOf = (old: string, text: string): string[] => changedLines(old, text).filter((line) => line.length > 2);
  for (const [key, { id, section, text }] of after) {
    const old = before.get(key)?.text;
    if (old?.trimEnd() !== text.trimEnd())
      diff[old === undefined ? "added" : "changed"].push({ id, section, lines: linesOf(old ?? "", text) });
  }
  for (const [key, { id, section, text, isNote }] of before) {
    if (!after.has(key)) diff.removed.push({ id, section, lines: isNote ? [] : linesOf(text, "") });
  }
  return diff;
}
