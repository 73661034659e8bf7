import type { Correction, Mark, OldWording, Target } from "../../base/correction.ts";
import type { Item } from "../../base/item.ts";
import { isFeedback, isGiven, isLine, isNote } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { remember } from "../../base/memo.ts";
import type { Sieve } from "../../base/text/sieve.ts";
import { createSieve } from "../../base/text/sieve.ts";
import { compareText } from "../../base/text/strings.ts";
import type { Wording } from "../../base/text/wording.ts";
import { visible } from "../../clean/visible.ts";
import { appliedOn } from "./applied-line.ts";
import { oldPlacesIn, searchable, textOf } from "./marks.ts";
import { reaches, within } from "./targets.ts";

/** A correction's mark on an item, and whether it is on a line that a person should mend. */
export interface PlacedMark {
  by: Correction;
  mark: Mark;
  needsMending: boolean;
}

function markOf({ id, summary, audience, day, statement }: Correction, wordings: OldWording[]): Mark {
  return { id, summary, audience, day, statement, wordings, cited: [] };
}

/** An entry's own line cites it. */
const citedBy = (item: Item): { by: Correction; id: string }[] =>
  isFeedback(item) ? (item.outdatedBy?.map((by) => ({ by, id: item.key })) ?? []) : [];

/** Finds and attaches the marks of the corrections among some items. */
export class Marker {
  readonly corrections: Correction[];
  private readonly times: Map<Correction | undefined, number>;
  private readonly byWording: Map<Wording, { by: Correction; target: Target }[]>;
  private readonly sieve: Sieve;

  constructor(items: Item[]) {
    const entries = items.filter(isFeedback);
    this.corrections = entries.flatMap(({ corrects }) => corrects ?? []);
    this.times = new Map(entries.map(({ corrects, time }) => [corrects, time ?? Number.POSITIVE_INFINITY]));
    const uses = this.corrections.flatMap((by) => by.targets.map((target) => ({ by, target })));
    this.byWording = groupBy(uses, ({ target }) => target.wording);
    this.sieve = createSieve(this.byWording.keys());
  }

  /** The item with its marks and those of its embeds. `cited` are the outdated entries whose lines it has. */
  mark<One extends Item>(item: One, cited = citedBy(item)): { item: One; marks: PlacedMark[] } {
    const byCorrection = new Map(this.find(item).map((placed) => [placed.by, placed]));
    for (const { by, id } of cited)
      remember(byCorrection, by, () => ({ by, mark: markOf(by, []), needsMending: false })).mark.cited.push(id);
    const marks = [...byCorrection.values()];
    const embeds = (isNote(item) ? item.embeds : undefined)?.map((excerpt) => this.mark(excerpt).item);
    if (marks.length === 0 && !embeds?.some((excerpt) => excerpt.marks)) return { item, marks };
    return {
      item: { ...item, embeds, marks: marks.length > 0 ? marks.map(({ mark }) => mark) : undefined },
      marks,
    };
  }

  /** A message from after a correction may be news, or a question about it. */
  private canOutdate(by: Correction, item: Item): boolean {
    return (
      !(isFeedback(item) && item.corrects === by) && !(isLine(item) && (item.time ?? 0) >= (this.times.get(by) ?? 0))
    );
  }

  private find(item: Item): PlacedMark[] {
    // What the agent is not given needs no mark, and keeps no correction alive.
    if (this.byWording.size === 0 || !isGiven(item)) return [];
    const [text, briefText] = [visible(item.text), visible(item.brief ?? "")];
    const candidates = this.sieve(text, briefText)
      .sort(compareText)
      .flatMap((wording) => this.byWording.get(wording) ?? [])
      .filter(({ by, target }) => this.canOutdate(by, item) && reaches(target, item));
    if (candidates.length === 0) return [];
    const [whole, brief] = [searchable(text), searchable(briefText)];
    return [...groupBy(candidates, ({ by }) => by)].flatMap(([by, own]) => {
      const wordings = own.map(({ target }) => within(item, target));
      const mark = markOf(by, wordings);
      const [inWhole, inBrief] = [oldPlacesIn(whole, mark), oldPlacesIn(brief, mark)];
      if (inWhole.length + inBrief.length === 0) return [];
      const needsMending = inBrief.length > 0 || inWhole.some(({ last }) => !appliedOn(textOf(whole.lines, last)));
      // A brief or a passage may lack the heading that names the subject, so that is asked for only where it matters.
      const anywhere = { ...mark, wordings: wordings.map(({ wording }) => ({ wording })) };
      const isAllMeant =
        !wordings.some(({ subjects }) => subjects) || oldPlacesIn(whole, anywhere).length === inWhole.length;
      return [{ by, mark: isAllMeant ? anywhere : mark, needsMending }];
    });
  }
}
