/** `inbox.from` and `inbox.notFrom`: whose messages an agent sees. */

import { escapeRegExp, fold, oneLine } from "../../base/text/strings.ts";

export interface SenderRule {
  from?: string[];
  notFrom: string[];
}

/** A telephone number is the same however it is spaced, and a name however it is punctuated. */
function plain(text: string): string {
  const folded = fold(oneLine(text));
  if (/^\+?[\d ().*-]{5,}$/.test(folded)) return folded.replace(/[^\d*]/g, "");
  return folded.includes(" ") ? oneLine(folded.replace(/[.,'’"]/g, " ")) : folded;
}

/** A sender is written `Name <address>`, or as either alone. */
function partsOf(sender: string): { name: string; address: string } {
  const [, name, address] = /^(.*)<([^<>]+)>\s*$/s.exec(sender) ?? [];
  return { name: plain(name ?? sender), address: plain(address ?? sender) };
}

/** A whole domain, as `*@client.example`, `@client.example` or `client.example`, takes in its subdomains. */
function matches(pattern: string, text: string): boolean {
  const { address } = partsOf(pattern);
  const glob = (part: string): string => part.split("*").map(escapeRegExp).join(".*");
  const domain = /^(?:\*?@)?([^\s@]+\.[^\s@]+)$/.exec(address)?.[1];
  return new RegExp(`^(?:${glob(address)}${domain ? `|.*@(?:.*\\.)?${glob(domain)}` : ""})$`).test(text);
}

/** Anyone can choose their name, so where there is an address, only that lets a sender in. */
export const isAllowed = ({ from }: SenderRule, sender: string): boolean =>
  from?.some((pattern) => matches(pattern, partsOf(sender).address)) ?? true;

export const isBarred = ({ notFrom }: SenderRule, sender: string): boolean =>
  notFrom.some((pattern) => Object.values(partsOf(sender)).some((part) => matches(pattern, part)));

export const hearsFrom = (rule: SenderRule, sender: string): boolean =>
  isAllowed(rule, sender) && !isBarred(rule, sender);

export const addressOf = (sender: string): string => partsOf(sender).address;
