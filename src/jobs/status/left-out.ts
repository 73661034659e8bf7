/** What a payload does not hold in whole, in plain words. */

import { groupBy } from "../../base/maps.ts";
import { formatNumber, listed, plural } from "../../base/text/strings.ts";
import type { Stats } from "../../payload/stats.ts";

type Omitted = Stats["omitted"][number];

/** What an item with each reason is. `(s)` stands for the plural's ending. */
const KINDS: Record<string, string> = {
  alike: "message(s) like others that are shown",
  backup: "backup(s) made by Logseq",
  cap: "possibly outdated line(s) beyond the most that are shown",
  "conflict-copy": "file(s) left by a sync conflict",
  declined: "declined event(s)",
  document: "PDF(s) or other document(s)",
  draft: "wiki draft(s)",
  duplicate: "duplicate note(s)",
  empty: "empty note(s)",
  evicted: "note(s) that iCloud has not downloaded",
  hidden: "hidden folder(s)",
  ignored: "note(s) that the vault ignores",
  inbox: "folder(s) of the inbox",
  "memory.exclude": "path(s) in memory.exclude",
  "not fetched yet": "thread(s) that will be fetched later",
  "not read yet": "document(s) that will be read later",
  oversize: "oversized item(s)",
  proposals: "file(s) of proposals",
  retired: "retired note(s)",
  runtime: "file(s) that the runtime loads itself",
  "said once": "item(s) whose fact stands in a mark",
  superseded: "superseded item(s)",
  symlink: "link(s) out of the folder",
  template: "template(s)",
  unreadable: "unreadable item(s)",
  window: "older item(s) (apart from what Earlier quotes)",
  workspace: "path(s) in an agent's memory",
};
const KEPT = { brief: "shortened", line: "only named", none: "left out" } as const;

const isForRoom = ({ reason }: Omitted): boolean => reason === "budget" || reason === "light";

const kindOf = (reason: string, count: number): string =>
  (KINDS[reason] ?? `item(s) marked "${reason}"`).replaceAll("(s)", count === 1 ? "" : "s");

/** In groups, each with a title such as "12 items were shortened" or "3 templates". Those for want of room come first. */
export function leftOutGroups({ omitted }: Stats): { title: string; isForRoom: boolean; ids: string[] }[] {
  const idsOf = (group: Omitted[]): string[] => group.map(({ id }) => id);
  const forRoom = groupBy(omitted.filter(isForRoom), ({ kept }) => kept);
  const others = omitted.filter((one) => !isForRoom(one) && one.reason !== "payload");
  return [
    ...(["brief", "line", "none"] as const).flatMap((kept) => {
      const ids = idsOf(forRoom.get(kept) ?? []);
      const title = `${plural(ids.length, "item was", "items were")} ${KEPT[kept]}`;
      return ids.length > 0 ? [{ title, isForRoom: true, ids }] : [];
    }),
    ...[...groupBy(others, ({ reason }) => reason)].map(([reason, group]) => ({
      title: `${formatNumber(group.length)} ${kindOf(reason, group.length)}`,
      isForRoom: false,
      ids: idsOf(group),
    })),
  ];
}

export function leftOutSentences(stats: Stats): string[] {
  const groups = leftOutGroups(stats);
  const titles = (forRoom: boolean): string =>
    listed(groups.filter((group) => group.isForRoom === forRoom).map(({ title }) => title));
  const isLight = stats.omitted.some(({ reason }) => reason === "light");
  const cause = isLight ? "For a light payload" : `To fit the budget of ${formatNumber(stats.budgetTokens)} tokens`;
  return [
    titles(true) && `${cause}, ${titles(true)}.`,
    titles(false) && `The payload does not show ${titles(false)}.`,
  ].filter(Boolean);
}

/** What Earlier leaves out is not counted, as most of the archive is no candidate for it. */
export function earlierSentence({ sections }: Stats): string | undefined {
  const earlier = sections.find(({ title }) => title === "Earlier");
  return earlier && `Earlier is a selection of ${plural(earlier.items, "older item")}. Any others are left out.`;
}
