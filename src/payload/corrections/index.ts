import {
  type Collected,
  type Correction,
  type Item,
  isMessage,
  type Mark,
  type OldWording,
  type Warning,
} from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { remember } from "../../base/memo.ts";
import { withFields } from "../../base/objects.ts";
import { unpack, utf8Of } from "../../base/text/packed.ts";
import { createSieve } from "../../base/text/sieve.ts";
import { compareText } from "../../base/text/strings.ts";
import { visible } from "../../clean/visible.ts";
import { appliedOn } from "./applied-line.ts";
import { oldPlacesIn, type Searchable, searchable, textOf } from "./marks.ts";
import { pruneReviewed } from "./reviewed.ts";
import { reaches, within } from "./targets.ts";

const MOST_IDS_NAMED = 3;

/** A correction's mark on an item, and whether it is on a line that a person should mend. */
interface Finding {
  by: Correction;
  mark: Mark;
  needsMending: boolean;
}

/** Finds and attaches the marks of one list of corrections. */
interface Marker {
  corrections: Correction[];
  mark(item: Item, cited?: { by: Correction; id: string }[]): { item: Item; findings: Finding[] };
}

/** The markers made so far. Agents that see the same feedback share one, and it looks at each shared item once. */
export type MarkCache = Marker[];

function markOf({ id, summary, day, statement }: Correction, wordings: OldWording[]): Mark {
  return { id, summary, day, statement, wordings, cited: [] };
}

function createMarker(entries: Item[]): Marker {
  const corrections = entries.flatMap(({ corrects }) => corrects ?? []);
  const times = new Map(entries.map(({ corrects, time }) => [corrects, time ?? Number.POSITIVE_INFINITY]));
  const uses = corrections.flatMap((by) => by.targets.map((target) => ({ by, target })));
  const byWording = groupBy(uses, ({ target }) => target.wording);
  const sieve = createSieve(byWording.keys());

  /** A message from after a correction may be news, or a question about it. */
  const canOutdate = (by: Correction, item: Item): boolean =>
    item.corrects !== by && !(isMessage(item) && (item.time ?? 0) >= (times.get(by) ?? 0));

  function find(item: Item): Finding[] {
    // What the agent is not given needs no mark, and keeps no correction alive.
    if (item.listedOnly && item.listedOnly !== "runtime") return [];
    const texts = [item.text, item.brief ?? ""].map((text) => (typeof text === "string" ? visible(text) : text));
    const candidates = sieve(texts.map(utf8Of))
      .sort(compareText)
      .flatMap((wording) => byWording.get(wording) ?? [])
      .filter(({ by, target }) => canOutdate(by, item) && reaches(target, item));
    if (candidates.length === 0) return [];
    const [whole, brief] = texts.map((text) => searchable(unpack(text))) as [Searchable, Searchable];
    return [...groupBy(candidates, ({ by }) => by)].flatMap(([by, own]) => {
      const wordings = own.map(({ target }) => within(item, target));
      const [mark, anywhere] = [
        markOf(by, wordings),
        markOf(
          by,
          wordings.map(({ wording }) => ({ wording })),
        ),
      ];
      const [inWhole, inBrief] = [oldPlacesIn(whole, mark), oldPlacesIn(brief, mark)];
      if (inWhole.length + inBrief.length === 0) return [];
      const needsMending = inBrief.length > 0 || inWhole.some(({ last }) => !appliedOn(textOf(whole.lines, last)));
      // A brief or a passage may lack the heading that names the subject, so that is asked for only where it matters.
      const isAllMeant =
        !wordings.some(({ subjects }) => subjects) || oldPlacesIn(whole, anywhere).length === inWhole.length;
      return [{ by, mark: isAllMeant ? anywhere : mark, needsMending }];
    });
  }

  const known = new Map<Item, ReturnType<Marker["mark"]>>();
  const mark: Marker["mark"] = (item, cited = item.outdatedBy ?? []) =>
    remember(known, item, () => {
      const findings = new Map(find(item).map((finding) => [finding.by, finding]));
      for (const { by, id } of cited)
        remember(findings, by, () => ({ by, mark: markOf(by, []), needsMending: false })).mark.cited.push(id);
      const embeds = item.embeds?.map((excerpt) => mark(excerpt).item);
      if (findings.size === 0 && !embeds?.some((excerpt) => excerpt.supersededBy)) return { item, findings: [] };
      const marks = [...findings.values()].map((finding) => finding.mark);
      return {
        item: withFields(item, { embeds, supersededBy: marks.length > 0 ? marks : undefined }),
        findings: [...findings.values()],
      };
    });
  return { corrections, mark };
}

function markerFor(entries: Item[], cache: MarkCache): Marker {
  const isSame = ({ corrections }: Marker): boolean =>
    corrections.length === entries.length && entries.every(({ corrects }, at) => corrects === corrections[at]);
  const marker = cache.find(isSame) ?? createMarker(entries);
  if (!cache.includes(marker)) cache.push(marker);
  return marker;
}

function mendWarnings({ file }: Item, findings: Finding[]): Warning[] {
  const ids = findings.filter(({ needsMending }) => needsMending).map(({ by }) => by.id);
  if (!file || ids.length === 0) return [];
  const more = ids.length > MOST_IDS_NAMED ? ` and ${ids.length - MOST_IDS_NAMED} more` : "";
  const message = `still holds wording that feedback ${ids.slice(0, MOST_IDS_NAMED).join(", ")}${more} replaced. Update the file.`;
  return [{ source: "corrections", path: file, message }];
}

/** Marks the items that are out of date, and takes out of Feedback the lapsed corrections that nothing needs any more. */
export function applyCorrections(collected: Collected, cache: MarkCache = []): Collected {
  const entries = collected.items.filter((item) => item.corrects);
  if (entries.length === 0) return collected;
  const { corrections, mark } = markerFor(entries, cache);
  const reviewed = pruneReviewed(collected.items, corrections);
  const marked = reviewed.items.map((item) => mark(item, reviewed.kept.get(item)));

  // What stands in Earlier may not be chosen, and its mark gives the new fact.
  const holders = marked.filter(
    ({ item, findings }) => findings.length > 0 && !item.lapsed && item.section !== "Earlier",
  );
  const needed = new Set(holders.flatMap(({ findings }) => findings.map(({ by }) => by)));
  // A correction that stays can itself be partly out of date.
  for (const { item, findings } of marked.filter(({ item }) => item.lapsed))
    if (item.corrects && needed.has(item.corrects)) for (const { by } of findings) needed.add(by);
  const placed = (item: Item): Item[] => {
    const { lapsed, corrects, brief = "", worth } = item;
    if (!lapsed || !corrects) return [item];
    if (reviewed.present.has(corrects)) return [];
    if (needed.has(corrects)) return [item];
    return worth === undefined
      ? []
      : [withFields(item, { section: "Earlier", origin: "Feedback", text: brief, pinned: false })];
  };
  return {
    ...collected,
    items: marked.flatMap(({ item }) => placed(item)),
    skipped: [...collected.skipped, ...reviewed.skipped],
    warnings: [...collected.warnings, ...holders.flatMap(({ item, findings }) => mendWarnings(item, findings))],
  };
}
