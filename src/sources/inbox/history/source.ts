/** An agent's view of the archived mail. It has no window: all of it competes for Earlier. */

import { onlyFor } from "../../../base/audience.ts";
import { type Collected, merge } from "../../../base/collected.ts";
import { remember } from "../../../base/memo.ts";
import { formatNumber, plural, shorten } from "../../../base/text/strings.ts";
import { windowStart } from "../../../base/time/zone.ts";
import { type Account, isMailAccount, type MailAccount } from "../../../config/accounts.ts";
import type { AgentArchive, ToItem } from "../../archive/agent-archive.ts";
import type { Archives } from "../../archive/archives.ts";
import { type ArchivedMessage, timeOf } from "../../archive/post.ts";
import type { Owner } from "../../archive/retention.ts";
import type { Archive } from "../../archive/store.ts";
import { troublesOf } from "../../archive/troubles.ts";
import type { Tools } from "../../tools.ts";
import { addressOf } from "../senders.ts";
import { archiveNameOf, keepsHistoryOf, labelOf, openArchiveOf, type Progress } from "./archive.ts";
import { gistOf } from "./gist.ts";
import { isOwn, recipientsOf, shownOf, type View, viewOf } from "./view.ts";

/** Of a mail in Earlier. */
const LONGEST_TEXT = 2000;
/** Mail is long, and an account may hold decades of it. */
const MOST_JUDGED = 1500;

/** Nobody reads the answer to such a sender. */
const MACHINE = /^(?:.*(?:no|not)[._-]?reply.*|notifications?|receipts?|orders?|mailer-daemon)@/;

/** `Re: Offer` adds nothing under `Offer`. */
const hasSameSubject = ({ subject = "" }: ArchivedMessage, { subject: first = "" }: ArchivedMessage): boolean =>
  first !== "" && (subject.endsWith(first) || first.endsWith(subject));

function itemMaker(account: MailAccount, agent: string, view: View): ToItem {
  const [audience, archive] = [onlyFor(agent), archiveNameOf(account)];
  const idOf = ({ ts }: ArchivedMessage): string => `mail:${archive}:${ts}`;
  return (message, parent) => {
    const { ts, author } = message;
    const subject = parent && hasSameSubject(message, parent) ? "" : message.subject;
    const withSubject = (body: string): string => [subject, body].filter(Boolean).join("\n");
    const text = withSubject(message.text);
    const rest = `[${formatNumber(text.length - LONGEST_TEXT)} more characters, which \`recall\` searches]`;
    const shown = text.length > LONGEST_TEXT ? `${shorten(text, LONGEST_TEXT)} ${rest}` : text;
    const to = isOwn(message, view) ? recipientsOf(message, view).map(addressOf) : [];
    return {
      kind: "message",
      medium: "mail",
      id: idOf(message),
      key: ts,
      section: "Earlier",
      // Also the user's own, as it can quote others with no sign of that.
      trust: "external",
      audience,
      group: `Mail in ${account.name}`,
      where: account.name,
      author: to.length > 0 ? `${author}, to ${to.join(", ")}` : author,
      time: timeOf(ts),
      text,
      said: withSubject(gistOf(message.text.slice(0, LONGEST_TEXT), author)),
      signs: { withoutPreviews: shown, isBot: MACHINE.test(addressOf(author)) },
      parent: parent && { id: idOf(parent), key: parent.ts, time: timeOf(parent.ts) },
    };
  };
}

export interface MailHistory {
  /** It has no items, and only what Status should say. */
  collect(agent: Owner): Partial<Collected>;
  archivesOf(agent: Owner): AgentArchive[];
}

export function openMailHistory(
  accounts: Account[],
  agents: Owner[],
  archives: Archives,
  { clock }: Tools,
): MailHistory {
  const opened = new Map<MailAccount, Archive<Progress>>();
  const accountsOf = (agent: Owner): MailAccount[] =>
    accounts.filter(isMailAccount).filter((account) => keepsHistoryOf(agent, account));
  const archiveOf = (account: MailAccount): Archive<Progress> =>
    remember(opened, account, () => openArchiveOf(account, archives, agents));

  function troublesIn(account: MailAccount): Collected {
    const { waiting = 0 } = archiveOf(account).progress();
    const notice = `Mail in ${account.name}: ${plural(waiting, "older mail is", "older mails are")} not archived yet, so \`recall\` may miss something.`;
    return merge([
      troublesOf(archiveOf(account), `inbox:${account.name}`, labelOf(account)),
      { notices: waiting > 0 ? [notice] : [] },
    ]);
  }

  function asSeenBy(account: MailAccount, { name, inbox, history }: Owner): AgentArchive {
    const archive = archiveOf(account);
    const view = viewOf(account, inbox, archive.progress());
    return {
      name: `${archiveNameOf(account)} ${JSON.stringify(view)}`,
      id: `mail/${archiveNameOf(account)}`,
      archive,
      shown: (post) => shownOf(post, view),
      toItem: itemMaker(account, name, view),
      basis: `${name} ${account.name} ${clock.until}`,
      since: archives.startOf(history.days),
      windowStart: windowStart(clock.now, -24, clock.zone),
      mostJudged: MOST_JUDGED,
    };
  }

  return {
    collect: (agent) => merge(accountsOf(agent).map(troublesIn)),
    archivesOf: (agent) => accountsOf(agent).map((account) => asSeenBy(account, agent)),
  };
}
