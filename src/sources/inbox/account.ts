import type { Account, AccountOf } from "../../config/accounts.ts";

/** A message that waits for the owner. */
export interface Pending {
  /** The same for this message on every sync, wherever it is stored. */
  key: string;
  time: number;
  from: string;
  subject?: string;
  text: string;
  /** All of it, when `text` is cut. */
  whole?: string;
  bulk?: boolean;
  /** Why its content could not be read. */
  unreadable?: string;
}

/** How many pending messages from before an account's `days` are kept for `inbox list` and `recall`. The rest are counted. */
export const MOST_OLDER = 200;

export interface SyncContext {
  /** Where the account's `days` start. Of the pending mail before that, only the newest `MOST_OLDER` need be read. */
  since: number;
  until: number;
  /** Counts pending mail that is not read for that reason. */
  passOver(count: number): void;
  now: number;
  zone: string;
  /** Aborted at the account's deadline. */
  signal: AbortSignal;
  /** Resolves a path of the config. */
  path(file: string): string;
  /** With what `.env` adds. */
  env: Record<string, string | undefined>;
  secret(variable: string): string;
  /** Keeps a message from the last sync as still pending. False means that it is new, and must be read. */
  keep(key: string): boolean;
  warn(message: string): void;
  /** For text that the account shortens itself. All text is redacted afterwards as well. */
  redact(text: string): string;
}

/**
 * Reads one type of account, and changes nothing there. It yields each pending message, except those that it passes
 * to `keep`. Any other message counts as answered.
 */
export type ReadAccount<Type extends Account["type"]> = (
  options: AccountOf<Type>,
  context: SyncContext,
) => AsyncIterable<Pending>;
