/** A person's decision on a suggestion: `review --accept` and `--reject`. */

import { type Audience, mayGo, onlyFor } from "../../base/audience.ts";
import { UsageFault } from "../../base/errors.ts";
import { withLock } from "../../base/files/lock.ts";
import { groupBy } from "../../base/maps.ts";
import { compareText } from "../../base/text/strings.ts";
import { localDate } from "../../base/time/zone.ts";
import type { Config } from "../../config/schema.ts";
import { idsOf, type Suggestion } from "../../payload/suggestions/suggestion.ts";
import { addDecided, readDecided } from "../../sources/facts/decisions.ts";
import { appendFeedback } from "../../sources/feedback/append.ts";
import { channelOf, readSuggestions, saveSuggestions } from "../compile/suggestions.ts";
import { type Standing, standingSuggestions } from "./standing.ts";
import { wordingToReplace } from "./wording.ts";

export interface Decided {
  /** `marks` are the notes in which the correction marks a line. With none, `path` must be mended by hand. */
  accepted: { id: string; agent: string; entry: string; summary: string; path: string; marks: string[] }[];
  rejected: string[];
}

interface Decisions {
  accept: string[];
  reject: string[];
  now?: number;
}

const hasPrivateContext = ({ fact, message }: Suggestion): boolean =>
  fact?.context !== undefined && !fact.context.message.audience.isOpen && fact.context.message.where !== message.where;

/** Logs the correction for each agent that has the suggestion, unless it sees an entry that has just been logged for the same note. */
function accept(holders: Standing[], config: Config, now: number): Decided["accepted"] {
  const accepted: Decided["accepted"] = [];
  const corrected: { author: string; audience: Audience; places: (string | undefined)[] }[] = [];
  for (const holder of holders) {
    const { agent, suggestion, found, notes } = holder;
    const { from } = agent.feedback;
    const seen = corrected.filter(
      ({ author, audience }) =>
        mayGo(audience, { agent: agent.name }) && (author === agent.name || from === "all" || from.includes(author)),
    );
    if (seen.some(({ places }) => places.includes(suggestion.note.place))) continue;
    const { id, summary, path } = found;
    const { words: replaces, marks = [], note } = wordingToReplace(holder) ?? {};
    const marked = notes.filter((one) => marks.includes(one.title));
    // Its summary and its old words are made from both the message and the note.
    const staysHome =
      suggestion.message.medium !== "chat" || !suggestion.note.audience.isOpen || hasPrivateContext(suggestion);
    const audience = staysHome ? onlyFor(agent.name) : suggestion.message.audience;
    corrected.push({ author: agent.name, audience, places: [suggestion.note, ...marked].map(({ place }) => place) });
    const source = `${found.from} on ${localDate(Date.parse(found.at), config.timezone)}: "${found.quote}"`;
    const detail = `Accepted in the review, against ${path}. ${source}`;
    const entry = {
      type: "preference_correction",
      summary,
      detail,
      channel: channelOf(suggestion),
      replaces,
      note,
      share: staysHome ? false : undefined,
    };
    accepted.push({
      id,
      agent: agent.name,
      entry: appendFeedback(entry, agent, now, config.secrets).id,
      summary,
      path,
      marks,
    });
  }
  return accepted;
}

/** Why an id cannot be decided on, if it cannot. */
function objectionTo(id: string, standing: Standing[], decisions: Decisions, stateDir: string): string | undefined {
  const own = standing.find(({ found }) => found.id === id)?.found;
  if (!own && readDecided(stateDir).includes(id)) return "was accepted or rejected already.";
  if (!own)
    return "is not among the lines that may be outdated; its line may have been mended. `boot-payload status` lists them.";
  if (!decisions.accept.includes(id)) return undefined;
  if (decisions.reject.includes(id)) return "cannot be both accepted and rejected. Choose one.";
  // To accept the earlier would mark the line, and the later would then pass for settled.
  const later = standing.find(
    ({ found }) =>
      found.sentence === own.sentence &&
      found.at > own.at &&
      ![...decisions.accept, ...decisions.reject].includes(found.id),
  );
  return later && `is not the latest word on its line. Accept or reject ${later.found.id} first.`;
}

export function refuseIfObjection(id: string, standing: Standing[], decisions: Decisions, stateDir: string): void {
  const objection = objectionTo(id, standing, decisions, stateDir);
  if (objection) throw new UsageFault(`Nothing was changed: ${id} ${objection}`);
}

/** Turns suggestions into ordinary corrections, or dismisses them for good. It calls no model. */
export function decide(config: Config, decisions: Decisions): Promise<Decided> {
  const { stateDir } = config;
  const ids = new Set([...decisions.accept, ...decisions.reject]);
  return withLock(stateDir, "review", async () => {
    const { standing } = await standingSuggestions(config, decisions.now);
    for (const id of ids) refuseIfObjection(id, standing, decisions, stateDir);
    // Of two corrections of one line, the one that is logged last holds.
    const oldestFirst = standing
      .filter(({ found }) => ids.has(found.id))
      .sort((a, b) => compareText(a.found.at, b.found.at));
    const decided: Decided = { accepted: [], rejected: [...new Set(decisions.reject)] };
    for (const [id, holders] of groupBy(oldestFirst, ({ found }) => found.id)) {
      if (decisions.accept.includes(id)) decided.accepted.push(...accept(holders, config, decisions.now ?? Date.now()));
      addDecided(
        stateDir,
        holders.flatMap(({ suggestion }) => idsOf(suggestion)),
      );
    }
    for (const { name } of config.agents)
      saveSuggestions(
        stateDir,
        name,
        readSuggestions(stateDir, name).filter(({ id }) => !ids.has(id)),
      );
    return decided;
  });
}
