/** Of a whole archive, the messages that have a chance of a place in Earlier. */

import type { JudgedMessage } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { CHARS_PER_TOKEN, LINE_CHARS } from "../size.ts";
import { shareOut } from "./share.ts";
import { TUNING } from "./tuning.ts";

/** The best for `tokens`, the newest changes, and each channel's last, which the window may answer. All come with their company. */
export function shortlistOf(messages: JudgedMessage[], tokens: number): JudgedMessage[] {
  const byId = new Map(messages.map((message) => [message.id, message]));
  const ids = new Set<string | undefined>();
  let room = tokens * CHARS_PER_TOKEN;
  shareOut(
    messages.filter(({ verdict }) => !verdict.flaw),
    ({ id, verdict }) => {
      const chars = verdict.kept.length + LINE_CHARS;
      if (chars > room) return undefined;
      room -= chars;
      ids.add(id);
      return chars;
    },
  );
  const changes = messages.filter(
    ({ verdict }) => verdict.grounds.changesValue && !["echo", "alike"].includes(verdict.flaw ?? ""),
  );
  const last = [...groupBy(messages, ({ group }) => group).values()].flatMap((own) => own.slice(-TUNING.questionReach));
  changes.sort((a, b) => (a.time ?? 0) - (b.time ?? 0));
  for (const { id } of [...changes.slice(-TUNING.mostChanges), ...last]) ids.add(id);
  for (const id of ids) {
    const { parent, verdict } = byId.get(id ?? "") ?? {};
    for (const other of [parent?.id, verdict?.question, ...(verdict?.followUps ?? [])]) ids.add(other);
  }
  return messages.filter(({ id }) => ids.has(id));
}
