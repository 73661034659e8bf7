import type { Account, AccountOf } from "../../../config/accounts.ts";
import type { Pending, ReadAccount, SyncContext } from "../account.ts";
import { readImap } from "./imap.ts";
import { readIMessage } from "./imessage.ts";
import { readMaildir } from "./maildir.ts";
import { readWhatsApp } from "./whatsapp.ts";
import { readWhatsAppExport } from "./whatsapp-export.ts";

const READERS: { [Type in Account["type"]]: ReadAccount<Type> } = {
  imap: readImap,
  maildir: readMaildir,
  imessage: readIMessage,
  whatsapp: readWhatsApp,
  "whatsapp-export": readWhatsAppExport,
};

export function pendingIn<Type extends Account["type"]>(
  account: AccountOf<Type> & { type: Type },
  context: SyncContext,
): AsyncIterable<Pending> {
  const read: ReadAccount<Type> = READERS[account.type];
  return read(account, context);
}
