/** A source that fails costs only its own freshness: its last good copy stands in, and Status says so. */

import type { Stale } from "../base/collected.ts";
import { messageOf } from "../base/errors.ts";
import { digest } from "../base/hash.ts";
import { overdueAt } from "../base/time/cron.ts";
import { iso } from "../base/time/zone.ts";
import type { Tools } from "./tools.ts";

/** For a run that makes no call. A copy is stale there once it is overdue by this schedule. */
export interface Offline {
  schedule: string;
}

interface Reading<Copy> {
  /** What the copy is of. It holds no secret. */
  identity: unknown;
  /** The copy is stored as it is, so it must be redacted. */
  read(): Promise<Copy>;
  offline?: Offline;
}

interface Stored<Copy> {
  /** When the copy was made. */
  at?: number;
  items?: Copy;
  failure?: string;
}

export interface Outcome<Copy> {
  copy?: Copy;
  trouble?: Omit<Stale, "source">;
}

function whyOld({ at, failure }: Stored<unknown>, { schedule }: Offline, { clock }: Tools): string | undefined {
  if (failure) return failure;
  if (at !== undefined && clock.now <= overdueAt(schedule, at, clock.zone)) return undefined;
  return `It has not been fetched ${at === undefined ? "yet" : "lately"}. Run \`boot-payload compile\`.`;
}

export async function readOrLastGood<Copy>(reading: Reading<Copy>, tools: Tools): Promise<Outcome<Copy>> {
  const { cache, clock, clean } = tools;
  const name = `sources/${digest(JSON.stringify(reading.identity))}` as const;
  const last = (): Stored<Copy> => cache.read<Stored<Copy>>(name) ?? {};
  const outcomeOf = ({ at, items: copy }: Stored<Copy>, message?: string): Outcome<Copy> => ({
    copy,
    trouble: message ? { since: at === undefined || !copy ? null : iso(at), message } : undefined,
  });
  if (reading.offline) {
    const stored = last();
    return outcomeOf(stored, whyOld(stored, reading.offline, tools));
  }
  const stored = await reading.read().then(
    (copy): Stored<Copy> => ({ at: clock.now, items: copy }),
    (error): Stored<Copy> => ({ ...last(), failure: clean.redact(messageOf(error)) }),
  );
  cache.write(name, stored);
  return outcomeOf(stored, stored.failure);
}

export const staleOf = (source: string, { trouble }: Outcome<unknown>): Stale[] =>
  trouble ? [{ source, ...trouble }] : [];
