import type { AccountOf, MailAccount } from "../../../config/accounts.ts";
import type { SyncContext } from "../account.ts";

/** The rest of a mail is nearly always attachments, and providers limit what may be downloaded in a day. */
export const LONGEST_SOURCE = 4 * 2 ** 20;

export interface Listed {
  /** Tells it from all others in the account, for as long as it stays in its folder. */
  name: string;
  state: "answered" | "read" | "unread";
}

export interface Raw {
  listed: Listed;
  source: Buffer;
  arrived: number;
}

export interface Folder {
  /**
   * The user put what is `filed` there. A `bin` holds what they deleted or marked as junk. A mail that is only flagged as
   * deleted is in no bin: clients set that flag on a mail that they have moved, too.
   */
  role: "sent" | "inbox" | "filed" | "bin";
  /** Newest first, and without what shows in the payload's Inbox. */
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
