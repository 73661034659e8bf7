import * as z from "zod";
import type { AccountType } from "../account.ts";
import { imap } from "./imap.ts";
import { imessage } from "./imessage.ts";
import { maildir } from "./maildir.ts";
import { whatsapp } from "./whatsapp.ts";
import { whatsappExport } from "./whatsapp-export.ts";

const TYPES = [imap, maildir, imessage, whatsapp, whatsappExport] as const;

type Schema = (typeof TYPES)[number]["schema"];

export const accountSchema = z.discriminatedUnion(
  "type",
  TYPES.map(({ schema }) => schema) as [Schema, ...Schema[]],
  `expected one of: ${TYPES.map(({ schema }) => schema.shape.type.value).join(", ")}`,
);

export type Account = z.output<typeof accountSchema> & { name: string; channel: string };

export const typeOf = ({ type }: Pick<Account, "type">): AccountType =>
  TYPES.find(({ schema }) => schema.shape.type.value === type) as AccountType;
