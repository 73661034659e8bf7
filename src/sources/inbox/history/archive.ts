/** Which archive holds an account's mail, and who reads it. */

import { digest } from "../../../base/hash.ts";
import { type MailAccount, placeOf } from "../../../config/accounts.ts";
import type { Archives } from "../../archive/archives.ts";
import type { Owner } from "../../archive/retention.ts";
import type { Archive } from "../../archive/store.ts";
import { readsFrom } from "../list.ts";

export interface Progress {
  label: string;
  /** How many of the sent mails each address wrote. */
  writers: Record<string, number>;
  /** How many mails have not been looked at yet. */
  waiting: number;
}

export const archiveNameOf = (account: MailAccount): string =>
  `${account.type}-${digest(JSON.stringify(placeOf(account))).slice(0, 10)}`;

export const labelOf = ({ name }: MailAccount): string => `mail in ${name}`;

export const keepsHistoryOf = (agent: Owner, { channel, name }: MailAccount): boolean =>
  agent.inbox?.history === true && agent.history.days > 0 && readsFrom(agent, { channel, account: name });

export const openArchiveOf = (account: MailAccount, archives: Archives, agents: Owner[]): Archive<Progress> =>
  archives.open(
    "mail",
    archiveNameOf(account),
    agents.filter((agent) => keepsHistoryOf(agent, account)),
  );
