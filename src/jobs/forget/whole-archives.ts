/** `forget --channel` and `forget --archive`: erases archives whole. */

import { UsageFault } from "../../base/errors.ts";
import { suggest } from "../../base/text/strings.ts";
import type { Config } from "../../config/schema.ts";
import { keepersNamed } from "../../sources/archive/archives.ts";
import { isOnlyFor } from "../../sources/forgotten/forgotten.ts";
import { newId, readForgettings, saveForgetting } from "../../sources/forgotten/record.ts";
import { type Channel, refersTo } from "../../sources/slack/find.ts";
import type { Progress } from "../../sources/slack/store.ts";
import { keptPayloads } from "../compile/history.ts";
import { saveSuggestions } from "../compile/suggestions.ts";
import { startRun } from "../run.ts";
import { eraseFrom, eraseFromSnapshot, snapshotsIn } from "./archives.ts";
import { erase } from "./erase.ts";
import { factPlaces } from "./facts.ts";
import { formerPayloads, removePayload } from "./former-payloads.ts";
import { remove } from "./place.ts";

export interface Shelf {
  /** Its kind, a slash and its name. */
  archive: string;
  label: string;
  /** Absent for a channel that is kept only as a last good copy. */
  path?: string;
  messages: number;
  agents: string[];
}

/** A channel's archive, or all those that no other agent has read. Changes nothing. */
export function findArchives(config: Config, { channel: name, agent }: { channel?: string; agent?: string }): Shelf[] {
  const { archives, slack } = startRun(config, { offline: true }).sources;
  const onDisk = archives.all().map(({ kind, name, archive }): Shelf & { channel?: Channel } => {
    const { channel, label = name } = archives.progressOf<Progress & { label: string }>(kind, name);
    const messages = [...archive.summaries.values()].reduce((sum, week) => sum + week.messages, 0);
    return {
      archive: `${kind}/${name}`,
      label: channel?.label ?? label,
      path: archive.folder,
      messages,
      agents: keepersNamed(archive),
      channel,
    };
  });
  const cached = snapshotsIn(config)
    .map(({ snapshot: { channel, posts } }) => {
      const { agents = [] } = slack.channels.audienceOf(channel);
      return { archive: `slack/${channel.id}`, label: channel.label, messages: posts.length, agents, channel };
    })
    .filter(({ archive }) => !onDisk.some((shelf) => shelf.archive === archive));
  const all = [...onDisk, ...cached];
  const id = name && slack.connection.directory().channels.recall(name)?.id;
  const wanted = all.filter(({ channel, label, agents }) => {
    if (!name) return isOnlyFor(agent, agents);
    return channel ? channel.id === id || refersTo(name, channel) : [name, `mail in ${name}`].includes(label);
  });
  if (name && wanted.length === 0)
    throw new UsageFault(
      `Nothing is stored of ${name}.${suggest(
        name,
        all.flatMap(({ channel }) => channel?.label ?? []),
      )}`,
    );
  return wanted.map(({ channel: _, ...shelf }) => shelf);
}

export async function forgetArchives(
  config: Config,
  shelves: Shelf[],
  now?: number,
): Promise<{ id: string; faults: string[] }> {
  const { stateDir } = config;
  const archives = shelves.map(({ archive }) => archive);
  const earlier = readForgettings(stateDir).entries.find((one) => one.archives?.join() === archives.join());
  const entry = { id: earlier?.id ?? newId(), at: Math.max(now ?? 0, Date.now()), archives };
  const readers = [...new Set(shelves.flatMap(({ agents }) => agents))];
  const faults = await erase(config, {
    entry,
    now,
    isInPayload: ({ name }) => readers.includes(name),
    eraseStores() {
      const erased = { isAt: ({ archive = "" }) => archives.includes(archive), holds: () => false };
      for (const place of factPlaces(stateDir, undefined, erased)) place.erase?.();
      for (const agent of readers) {
        for (const { file } of keptPayloads(stateDir, agent)) remove(file);
        saveSuggestions(stateDir, agent, []);
      }
      for (const { file, snapshot } of snapshotsIn(config))
        if (archives.includes(`slack/${snapshot.channel.id}`)) eraseFromSnapshot(file, snapshot, () => true);
      const stored = startRun(config, { writesArchive: true }).sources.archives;
      for (const { name, output } of formerPayloads(config)) if (readers.includes(name)) removePayload(output);
      for (const { kind, name, archive } of stored.all())
        if (archives.includes(`${kind}/${name}`)) eraseFrom(archive, archive.weeks(), () => true);
    },
  });
  saveForgetting(stateDir, { ...entry, state: "erased" });
  // Last, as these folders tell a second try whose copies to erase.
  for (const shelf of shelves) if (shelf.path) remove(shelf.path);
  return { id: entry.id, faults };
}
