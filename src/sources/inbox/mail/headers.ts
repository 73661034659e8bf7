/** Parses a raw mail, and says what its headers mean. */

import { type ParsedMail, simpleParser } from "mailparser";
import { decode, wideEncoding } from "../../../base/text/decode.ts";
import type { Party } from "./parties.ts";

const parseAsItIs = (source: Buffer): Promise<ParsedMail> =>
  simpleParser(source, { skipHtmlToText: true, skipImageLinks: true, keepCidLinks: true, ignoreEmbedded: true });

/** A mail that an editor saved can have a byte-order mark or other line ends. Any other is read in the charsets that it declares. */
export function parse(source: Buffer): Promise<ParsedMail> {
  const hasMark = wideEncoding(source) !== undefined || source.toString("hex", 0, 3) === "efbbbf";
  if (hasMark) return parseAsItIs(Buffer.from(decode(source).text));
  return parseAsItIs(source.includes("\n") ? source : Buffer.from(source.map((byte) => (byte === 0x0d ? 0x0a : byte))));
}

export const written = ({ name, address }: Party = {}): string =>
  name && address ? `${name} <${address}>` : name || address || "unknown";

export const senderOf = ({ from }: ParsedMail): string => written(from?.value[0]);

export const headerOf = ({ headerLines }: ParsedMail, name: string): string | undefined =>
  headerLines
    .find(({ key }) => key === name)
    ?.line.slice(name.length + 1)
    .trim();

export const recipientsOf = ({ to = [], cc = [] }: Pick<ParsedMail, "to" | "cc">): Party[] =>
  [to, cc].flat().flatMap(({ value }) => value.flatMap((one) => one.group ?? one).filter(({ address }) => address));

export function isBulk(mail: ParsedMail): boolean {
  const header = (name: string): string | undefined => headerOf(mail, name);
  return (
    Boolean(header("list-unsubscribe") ?? header("list-id")) ||
    /^yes/i.test(header("x-spam-flag") ?? header("x-spam-status") ?? "") ||
    /bulk|list|junk|auto-/i.test(`${header("precedence")} ${header("auto-submitted")}`)
  );
}
