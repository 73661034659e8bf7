/** Tells from an earlier mail's headers whether those who got the reply have seen it. */

import { fold } from "../../../base/text/strings.ts";

export interface Party {
  name?: string;
  address?: string;
}

/** With fewer, there may be no line for the recipients: From, Sent, To and Subject are the least. */
const FEWEST_HEADERS = 4;

const wordsOf = (text = ""): string[] => fold(text).match(/[\p{L}\p{N}]+/gu) ?? [];

const addressesIn = (text: string): string[] => fold(text).match(/[\w.+-]+@[\w.-]*\w/g) ?? [];

/** Outlook often writes a name alone, and may turn it round: "Lind, Bo". */
function isNamedIn(headers: string, { name, address }: Party): boolean {
  const addresses = addressesIn(headers);
  const [own, written] = [wordsOf(name), wordsOf(headers)];
  return addresses.includes(fold(address ?? "")) || (own.length > 0 && own.every((word) => written.includes(word)));
}

/** Whether the sender was a party to the earlier mail, and one of the `readers` was not. */
export function isNewToReader(head: string[], sender: Party, readers: Party[]): boolean {
  const headers = head.join("\n");
  const count = head.filter((line) => /^\W*\p{L}[^:：]{0,25}[:：]/u.test(line)).length;
  return count >= FEWEST_HEADERS && isNamedIn(headers, sender) && readers.some((reader) => !isNamedIn(headers, reader));
}

/** Whether an "… wrote:" line names someone who is no party to this mail. A true reply goes to the author of what it quotes. */
export function isByOutsider(head: string[], sender: Party, recipients: Party[]): boolean {
  const line = head.join("\n");
  const isKnown = addressesIn(line).length === 1 && recipients.length > 0;
  return isKnown && ![sender, ...recipients].some((party) => isNamedIn(line, party));
}
