/** What one agent may see of a thread. */

import type { MailAccount } from "../../../config/accounts.ts";
import type { ArchivedMessage, Post } from "../../archive/post.ts";
import { addressOf, hearsFrom, isAllowed, isBarred, type SenderRule } from "../senders.ts";
import type { Progress } from "./archive.ts";
import { mailsOf, threadOf } from "./threads.ts";

export interface View extends SenderRule {
  /** The user's addresses. */
  own: string[];
  /** Everyone with a mail among the sent ones: the user under any address, and whoever was misfiled. */
  writers: string[];
  /** The account reads another folder than the Inbox, so the user's mail on other matters is none of the agent's business. */
  onlyReplies: boolean;
}

/** The login, and whoever wrote the most of the sent mail. Not every writer there, as anyone's mail can be misfiled. */
function ownAddresses(account: MailAccount, writers: Progress["writers"] = {}): string[] {
  const [first, second] = Object.entries(writers).sort(([, a], [, b]) => b - a);
  return [
    ...(account.type === "imap" ? [addressOf(account.user)] : []),
    ...(first && first[1] !== second?.[1] ? [first[0]] : []),
  ];
}

export const viewOf = (account: MailAccount, rule: SenderRule | undefined, { writers }: Partial<Progress>): View => ({
  from: rule?.from,
  notFrom: rule?.notFrom ?? [],
  own: ownAddresses(account, writers),
  writers: Object.keys(writers ?? {}),
  onlyReplies: account.type === "imap" && !/^inbox$/i.test(account.mailbox),
});

export const isOwn = ({ author, mail }: ArchivedMessage, { own }: View): boolean =>
  mail?.isSent === true || own.includes(addressOf(author));

/** Without the user, who may have sent themselves a copy. */
export const recipientsOf = ({ author, mail }: ArchivedMessage, { own }: View): string[] =>
  mail?.to.filter((one) => ![addressOf(author), ...own].includes(addressOf(one))) ?? [];

/** The first address in what a mail quotes is that of the quoted mail's sender. */
const quotedSenderIn = (text: string): string | undefined =>
  /^>.{0,200}?([\w.+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,8})/m.exec(text)?.[1];

/** Among the sent mail, yet from an unknown address to one that writes there. */
const mayBeMisfiled = ({ author, mail }: ArchivedMessage, { own, writers }: View): boolean =>
  !own.includes(addressOf(author)) &&
  (mail?.to ?? []).map(addressOf).some((one) => one !== addressOf(author) && writers.includes(one));

/**
 * The user's own mail goes by whom it is to, and by what it answers or forwards. `shown` has the mails before it that the
 * agent sees. One that is not in the archive may be a hidden sender's.
 */
function showsOwn(message: ArchivedMessage, shown: Set<string | undefined>, view: View): boolean {
  if (!view.from && view.notFrom.length === 0) return true;
  const [to, answers, quoted] = [recipientsOf(message, view), message.mail?.answers, quotedSenderIn(message.text)];
  return (
    !mayBeMisfiled(message, view) &&
    (!view.from || to.some((one) => isAllowed(view, one))) &&
    ![message.author, ...to].some((one) => isBarred(view, one)) &&
    (!answers || shown.has(answers)) &&
    (!quoted || view.own.includes(addressOf(quoted)) || hearsFrom(view, quoted))
  );
}

export function shownOf(post: Post, view: View): Post | undefined {
  const ids = new Set<string | undefined>();
  const shown = mailsOf(post).filter((message) => {
    const isShown = isOwn(message, view) ? showsOwn(message, ids, view) : hearsFrom(view, message.author);
    if (isShown) ids.add(message.mail?.known);
    return isShown;
  });
  return view.onlyReplies && shown.every((message) => isOwn(message, view)) ? undefined : threadOf(shown);
}
