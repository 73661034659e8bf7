/** Sorts new feedback into what is applied, proposed and flagged. */

import path from "node:path";
import { mayGo } from "../../base/audience.ts";
import { messageOf } from "../../base/errors.ts";
import { readState, writeState } from "../../base/files/state.ts";
import { digest } from "../../base/hash.ts";
import { oneLine, shorten } from "../../base/text/strings.ts";
import type { Clock } from "../../base/time/clock.ts";
import { localDate, windowStart } from "../../base/time/zone.ts";
import type { Clean } from "../../clean/clean.ts";
import type { Agent, Config } from "../../config/schema.ts";
import type { Model } from "../../model/client.ts";
import { appliedLine } from "../../payload/corrections/applied-line.ts";
import type { Entry } from "../../sources/feedback/entry.ts";
import { readFeedback } from "../../sources/feedback/read.ts";
import { inForce } from "../../sources/feedback/retired.ts";
import { audienceOf } from "../../sources/feedback/sharing.ts";
import { FORGOTTEN } from "../../sources/forgotten/filter.ts";
import { deliver, type Outgoing, outgoing } from "../../sources/slack/post.ts";
import { firstCompileOf } from "../compile/history.ts";
import type { Run } from "../run.ts";
import { createDrafter } from "./draft.ts";
import { contextFileOf, memoryFile, PROPOSALS } from "./memory-file.ts";
import { isSilent } from "./silence.ts";
import { repeatedMistakes } from "./similar.ts";

const RULE_TYPES = ["behavior_correction", "draft_rejected", "preference_correction"];
const REPEATS = 3;
const REPEAT_DAYS = 14;
const MOST_COMPARED = 2000;
const MOST_QUOTED = 8;

interface State {
  /** The keys of the entries that were applied or proposed. */
  handled: string[];
  flags: { keys: string[]; headline: string }[];
  outbox: Outgoing[];
}

/** An entry with the agent in whose log it stands, which is the only one that it can affect. */
type Logged = Entry & { owner: Agent; key: string };

export interface Tiers {
  applied: { agent: string; id: string; file: string; line: string }[];
  proposed: { agent: string; id: string; file: string; rule: string }[];
  flagged: { agents: string[]; ids: string[]; text: string }[];
  /** Agents that were active and logged no feedback all week. */
  silent: string[];
  warnings: string[];
  faults: string[];
}

/** A corrected value, or who handles what. */
const isForContext = ({ type, channel }: Entry): boolean => type === "preference_correction" && channel !== undefined;

const dateOf = ({ time }: Entry, clock: Clock): string => localDate(time ?? clock.now, clock.zone);

/** One line that cannot open a comment or declare a property in the note that it joins. */
const asLine = (text: string, clean: Clean): string =>
  clean.message(oneLine(text), "own").replace(/%(?=%)|:(?=:)/g, "$& ");

function flagOf(group: Logged[], clock: Clock, quote: (entry: Entry) => string): Tiers["flagged"][number] {
  const agents = [...new Set(group.map(({ owner }) => owner.name))].sort();
  const quotes = group
    .slice(-MOST_QUOTED)
    .map((entry) => `• ${dateOf(entry, clock)} ${entry.owner.name}: ${quote(entry)}`);
  const text = [
    `The same mistake ${group.length} times in ${REPEAT_DAYS} days, by ${agents.join(", ")}:`,
    ...quotes,
  ].join("\n");
  return { agents, ids: group.map(({ id }) => id), text };
}

export async function sortFeedback(
  config: Config,
  { clock, clean, sources }: Run,
  model: Model | undefined,
  dryRun: boolean | undefined,
): Promise<Tiers & { headlines: string[] }> {
  const file = path.join(config.stateDir, "review.json");
  const state = readState<State>(file) ?? { handled: [], flags: [], outbox: [] };
  const save = (): void => (dryRun ? undefined : writeState(file, state));
  const result: Tiers = { applied: [], proposed: [], flagged: [], silent: [], warnings: [], faults: [] };
  const draft = createDrafter(model, clean, (message) => result.warnings.push(message));

  const owners = config.agents.filter(
    (agent) => config.agents.find(({ workspace }) => workspace === agent.workspace) === agent,
  );
  const logs = owners.map((owner) => {
    const { entries, warnings } = readFeedback([owner], clock.zone);
    for (const { source, message } of warnings) result.warnings.push(`${source}: ${message}`);
    const firstCompile = firstCompileOf(config.stateDir, owner.name);
    if (isSilent(sources.workspaces.read(owner), entries, clock, firstCompile)) result.silent.push(owner.name);
    return entries
      .filter(({ time }) => (time ?? 0) <= clock.until)
      .map(
        (entry): Logged => ({ ...entry, owner, key: digest(JSON.stringify([entry.id, entry.summary])).slice(0, 12) }),
      );
  });
  const entries = inForce(logs).filter(({ summary }) => summary !== FORGOTTEN);

  /** An entry whose line is in the file already is skipped, so a run that died before saving its state repeats nothing. */
  async function handle(entry: Logged): Promise<void> {
    const { owner, type, channel, summary, detail } = entry;
    const id = clean.label(entry.id);
    const context = isForContext(entry) ? contextFileOf(owner, channel ?? "") : undefined;
    const target = memoryFile(owner, context ?? PROPOSALS);
    const citation = context ? `${asLine(summary, clean)} [${id}]` : `${type} [${id}]: ${asLine(summary, clean)}`;
    if (target.has(citation)) return;
    const place = { agent: owner.name, id, file: path.join(owner.workspace, context ?? PROPOSALS) };
    const more = detail ? ` (${shorten(asLine(detail, clean), 600)})` : "";
    if (context) {
      const line = appliedLine(dateOf(entry, clock), citation, more);
      if (!dryRun) target.append(`${line}\n`);
      result.applied.push({ ...place, line });
      return;
    }
    const rule = await draft(entry);
    const evidence = `- Evidence: ${dateOf(entry, clock)}, ${citation}${more}`;
    if (!dryRun)
      target.append(`\n## Proposed on ${localDate(clock.now, clock.zone)}\n\n- Rule: ${rule}\n${evidence}\n`);
    result.proposed.push({ ...place, rule });
  }

  const handled = new Set(state.handled);
  // Two agents can log the same words under the same id. Earlier releases stored the key without its agent.
  const ownKey = ({ owner, key }: Logged): string => `${owner.name}/${key}`;
  const isNew = (entry: Logged): boolean => !handled.has(ownKey(entry)) && !handled.has(entry.key);
  for (const entry of entries.filter((candidate) => RULE_TYPES.includes(candidate.type) && isNew(candidate))) {
    try {
      await handle(entry);
      state.handled.push(ownKey(entry));
    } catch (error) {
      result.faults.push(messageOf(error));
    }
  }

  const since = windowStart(clock.now, REPEAT_DAYS * 24, clock.zone);
  const isMistake = (entry: Entry): boolean =>
    entry.type === "self_correction" || (RULE_TYPES.includes(entry.type) && !isForContext(entry));
  const mistakes = entries.filter((entry) => (entry.time ?? 0) >= since && isMistake(entry));
  const recent = new Set(mistakes.map(({ key }) => key));
  state.flags = state.flags.filter(({ keys }) => keys.some((key) => recent.has(key)));
  const flagged = new Set(state.flags.flatMap(({ keys }) => keys));
  const team = await sources.feedback.team();
  const quote = ({ summary }: Entry): string => shorten(clean.label(summary), 300);
  const quoteInPost = (entry: Entry): string =>
    mayGo(audienceOf(entry, team), { room: {} }) ? quote(entry) : `entry ${clean.label(entry.id)}, which is private`;
  for (const group of repeatedMistakes(mistakes.slice(-MOST_COMPARED), REPEATS)) {
    const keys = group.map(({ key }) => key);
    if (keys.some((key) => flagged.has(key))) continue;
    result.flagged.push(flagOf(group, clock, quote));
    const headline = flagOf(group, clock, quoteInPost).text;
    state.flags.push({ keys, headline });
    if (config.review.channel && !config.slack.export)
      state.outbox.push(outgoing(config.review.channel, headline, keys.join()));
  }
  save();
  // A waiting post follows the config, so that mending a wrong channel name sends it.
  for (const post of state.outbox)
    Object.assign(post, { channel: config.review.channel ?? post.channel, followsConfig: true });
  if (!dryRun && config.review.channel)
    result.faults.push(...(await deliver(state.outbox, save, sources.slack.connection, clean.redact)));
  return { ...result, headlines: state.flags.map(({ headline }) => headline) };
}
