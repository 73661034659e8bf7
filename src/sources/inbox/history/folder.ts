import type { AccountOf, MailAccount } from "../../../config/accounts.ts";
import type { SyncContext } from "../account.ts";

/** The rest of a mail is nearly always attachments, and providers limit what may be downloaded in a day. */
export const LONGEST_SOURCE = 4 * 2 ** 20;

export interface Listed {
  /** Tells it from all others in the account, for as long as it stays in its folder. */
  name: string;
  isAnswered: boolean;
}

export interface Raw {
  listed: Listed;
  source: Buffer;
  arrived: number;
}

export interface Folder {
  /** A `bin` holds what the user deleted or marked as junk. */
  role: "sent" | "received" | "bin";
  /** Newest first. Of a `received` folder, only what was read or answered and no longer shows in Inbox. */
  mails: Listed[];
  /** Leaves out a mail that has gone meanwhile. */
  fetch(mails: Listed[], part: "head" | "whole"): AsyncIterable<Raw>;
}

/** Gives an account's folders to `work`, and changes nothing there. */
export type WithFolders<Type extends MailAccount["type"]> = (
  account: AccountOf<Type>,
  context: SyncContext,
  work: (folders: Folder[]) => Promise<void>,
) => Promise<void>;
