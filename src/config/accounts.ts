import path from "node:path";
import * as z from "zod";
import { resolvePath } from "../base/files/paths.ts";
import { DAYS } from "./days.ts";
import { deadlineSeconds, variableName } from "./keys.ts";

function anyAccount() {
  /** The keys that every account has. */
  const common = {
    name: z
      .string()
      .regex(/^[\w.@-]+$/, "expected letters, digits and _ . @ -")
      .optional()
      .describe("Names it in `inbox.accounts` and in Status. Default: its type."),
    days: z
      .int()
      .positive()
      .max(DAYS.most)
      .default(14)
      .describe("How old a message in Inbox may be. Status counts older ones."),
    deadlineSeconds: deadlineSeconds.describe("For one sync of this account."),
  };

  const forHistory = {
    sent: z.string().min(1).optional().describe("For `history`: the folder of your own mail. Default: Sent."),
    folders: z
      .array(z.string().min(1))
      .optional()
      .describe("For `history`: more folders. Default: the Inbox's archive."),
  };

  const imap = z.strictObject({
    type: z.literal("imap"),
    host: z.string().min(1).describe("The server."),
    port: z.int().positive().optional().describe("Default: 993, or 143 without `secure`."),
    secure: z
      .boolean()
      .default(true)
      .describe("TLS from the start. Without it STARTTLS is required, except on loopback."),
    ca: z.string().optional().describe("A PEM file, for a server with a certificate of its own."),
    rejectUnauthorized: z.boolean().default(true).describe("Check the server's certificate."),
    user: z.string().min(1).describe("The login."),
    passwordEnv: variableName.default("IMAP_PASSWORD").describe("The variable that holds the password."),
    tokenEnv: variableName.optional().describe("The variable that holds an OAuth access token, to use instead."),
    tokenCommand: z
      .union(
        [z.string().min(1), z.array(z.string()).min(1)],
        "expected a shell command, or a program and its arguments",
      )
      .optional()
      .describe("A command that prints a fresh OAuth access token, run for each sync. It goes before `tokenEnv`."),
    mailbox: z.string().default("INBOX").describe("The folder to read."),
    ...forHistory,
    ...common,
  });

  const maildir = z.strictObject({
    type: z.literal("maildir"),
    path: z.string().min(1).describe("The folder that holds `cur` and `new`."),
    ...forHistory,
    ...common,
  });

  const imessage = z.strictObject({
    type: z.literal("imessage"),
    path: z.string().default("~/Library/Messages/chat.db").describe("The Messages database."),
    ...common,
  });

  const whatsapp = z.strictObject({
    type: z.literal("whatsapp"),
    path: z
      .string()
      .optional()
      .describe("The Mac app's database or wacli's. Default: whichever is in its usual place."),
    ...common,
  });

  const whatsappExport = z.strictObject({
    type: z.literal("whatsapp-export"),
    path: z.string().min(1).describe("An exported chat, as .txt or .zip."),
    me: z.string().min(1).describe("Your name in that chat."),
    dateOrder: z.enum(["dmy", "mdy", "ymd"]).optional().describe("Needed only when no date in the file settles it."),
    ...common,
  });

  const schemas = [imap, maildir, imessage, whatsapp, whatsappExport] as const;

  return z.discriminatedUnion(
    "type",
    schemas,
    `expected one of: ${schemas.map(({ shape }) => shape.type.value).join(", ")}`,
  );
}

/** It is built only for a config that has an account. */
export const accountSchema = z.lazy(anyAccount);

/** An inbox account, with its name and channel filled in. */
export type Account = z.output<typeof accountSchema> & { name: string; channel: string };

export type AccountOf<Type extends Account["type"]> = Extract<Account, { type: Type }>;

/** The inbox channel that each type of account fills. */
export const CHANNELS: Record<Account["type"], string> = {
  imap: "email",
  maildir: "email",
  imessage: "imessage",
  whatsapp: "whatsapp",
  "whatsapp-export": "whatsapp",
};

export type MailAccount = AccountOf<"imap" | "maildir">;

export const isMailAccount = (account: Account): account is MailAccount => account.channel === "email";

/** Where it reads from. Unlike its name, that cannot pass to another account when the list is reordered. */
export const placeOf = (account: Account): [string, unknown][] =>
  Object.entries(account)
    .filter(([key]) => ["type", "host", "user", "mailbox", "path"].includes(key))
    .sort();

/** The file or folder that the config names for it, if any. */
export const pathOf = (account: Account, configFile: string): string | undefined =>
  "path" in account && account.path ? resolvePath(path.dirname(configFile), account.path) : undefined;
