import type { Agent } from "../../config/schema.ts";
import type { Collected, Skipped } from "../../item.ts";
import type { Run } from "../../run.ts";
import type { Source } from "../../source.ts";
import { journalOf } from "./daily.ts";
import { libraryOf } from "./library.ts";

/** Vault notes, less the daily notes among them that belong in a section of their own. */
export function docsSource(agent: Agent, run: Run): Source<Partial<Collected>> {
  function collect(): Partial<Collected> {
    const { pages, skipped, warnings, stale } = libraryOf(agent, run);
    const { shown, outside } = journalOf(agent, run);
    if (shown.size + outside.size === 0) return { items: pages.map((page) => page.item), warnings, stale, skipped };
    const isOutside = (page: (typeof pages)[number]): boolean => outside.has(page.place) && !page.item.pinned;
    const aged = pages
      .filter(isOutside)
      .map(({ item }): Skipped => ({ id: item.id, section: "Reference", reason: "window" }));
    const items = pages.filter((page) => !shown.has(page.place) && !isOutside(page)).map((page) => page.item);
    return { items, warnings, stale, skipped: [...skipped, ...aged] };
  }
  return { name: "docs", collect: () => run.once(`docs:${JSON.stringify([agent.docs, agent.dailyNotes])}`, collect) };
}
