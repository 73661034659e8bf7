import * as z from "zod";

/** A message that waits for the owner. */
export interface Pending {
  /** The same for this message on every sync, wherever it is stored. */
  key: string;
  time: number;
  from: string;
  subject?: string;
  text: string;
  bulk?: boolean;
  /** Why its content could not be read. */
  unreadable?: string;
}

export interface SyncContext {
  /** The window to look at. */
  since: number;
  until: number;
  zone: string;
  /** Aborted at the account's deadline. */
  signal: AbortSignal;
  /** Resolves a path of the config. */
  path(file: string): string;
  secret(variable: string): string;
  /** Keeps a message from the last sync as still pending. False means that it is new, and must be read. */
  keep(key: string): boolean;
  warn(message: string): void;
  /** For text that the account shortens itself. All text is redacted afterwards as well. */
  redact(text: string): string;
}

/** One kind of account. It only reads, and loads its libraries inside `pending`, as every config load imports it. */
export interface AccountType<Schema extends z.ZodType = z.ZodType> {
  schema: Schema;
  channel: string;
  /** Yields every message that is pending now, but for those that it keeps. Whatever it leaves out is no longer pending. */
  pending(options: z.output<Schema>, context: SyncContext): AsyncIterable<Pending>;
}

export const defineAccount = <Schema extends z.ZodType>(type: AccountType<Schema>): AccountType<Schema> => type;

export const variableName = z
  .string()
  .regex(/^[A-Za-z_]\w*$/, "expected the name of an environment variable; the secret itself belongs in .env");

/** The keys that every account has. */
export const common = {
  name: z
    .string()
    .regex(/^[\w.@-]+$/, "expected letters, digits and _ . @ -")
    .optional()
    .describe("Names it in `inbox.accounts` and in Status. Default: its type."),
  days: z.int().positive().max(36_500).default(14).describe("How far back to look."),
  deadlineSeconds: z.number().positive().max(3600).default(60).describe("For one sync of this account."),
};
