/** What history needs of a mail's headers. */

import { digest } from "../../../base/hash.ts";
import type { MailHead } from "../../archive/post.ts";
import { headerOf, isBulk, parse, recipientsOf, senderOf, written } from "../mail/headers.ts";
import { addressOf } from "../senders.ts";
import type { Raw } from "./folder.ts";

export interface Head extends MailHead {
  time: number;
  isBulk: boolean;
  /** Its sender's address, unless someone else passed it on. */
  writer?: string;
}

const hashOf = (text: string): string => digest(text).slice(0, 12);

export async function headOf({ source, arrived }: Raw): Promise<Head> {
  const mail = await parse(source);
  const idsIn = (name: string): string[] =>
    headerOf(mail, name)
      ?.match(/<[^<>\s]+>/g)
      ?.map(hashOf) ?? [];
  const [references, address] = [idsIn("references"), addressOf(senderOf(mail))];
  const sent = Date.parse(headerOf(mail, "date") ?? "");
  return {
    // Some programs give every mail the same Message-ID, or none.
    id: hashOf(JSON.stringify([mail.messageId ?? String(source), address, mail.subject, sent])),
    known: idsIn("message-id")[0],
    answers: idsIn("in-reply-to")[0] ?? references.at(-1),
    first: references[0],
    to: [...recipientsOf(mail), ...recipientsOf({ to: mail.bcc })].map(written),
    time: Math.max(0, Math.min(arrived, sent > 0 ? sent : arrived)),
    isBulk: isBulk(mail),
    writer: headerOf(mail, "resent-from") || headerOf(mail, "sender") ? undefined : address,
  };
}
