/** Connects to an IMAP server, and says what its errors mean. */

import fs from "node:fs";
import type { ImapFlow } from "imapflow";
import { causeOf, codeOf, Fault, messageOf } from "../../../base/errors.ts";
import { isLoopback } from "../../../base/http.ts";
import type { AccountOf } from "../../../config/accounts.ts";
import type { SyncContext } from "../account.ts";
import { fetchToken } from "./token-command.ts";

/** Exchange Online and Outlook.com still offer a password login, and refuse every password. */
const OAUTH_ONLY_HOST = /(?:^|\.)(?:office365\.(?:com|us)|office\.com|outlook\.com|hotmail\.com|live\.com)$/i;

type Capabilities = { has(name: string): boolean };

function explainRefusal(options: AccountOf<"imap">, offers: Capabilities): string {
  const { host, user, tokenEnv, tokenCommand, passwordEnv } = options;
  if (tokenCommand)
    return `${host} refused the token of ${user}. Check that \`tokenCommand\` prints an access token with the IMAP scope.`;
  if (tokenEnv)
    return `${host} refused the token of ${user}. Check ${tokenEnv}; a token lasts about an hour, and \`tokenCommand\` can fetch a fresh one for each sync.`;
  const takesOAuth = offers.has("AUTH=XOAUTH2") || offers.has("AUTH=OAUTHBEARER");
  const takesPassword = offers.has("AUTH=PLAIN") || offers.has("AUTH=LOGIN");
  if (OAUTH_ONLY_HOST.test(host) || (takesOAuth && !takesPassword))
    return `${host} takes only OAuth, and no password. Set \`tokenCommand\` to a command that prints an access token.`;
  return `${host} refused the password of ${user}. Check ${passwordEnv}; many providers need an app password.`;
}

function explain(error: unknown, options: AccountOf<"imap">, offers: Capabilities): string {
  const { host, mailbox } = options;
  const { authenticationFailed, mailboxMissing } = error as Record<string, unknown>;
  if (authenticationFailed) return explainRefusal(options, offers);
  if (messageOf(error).includes("Unsupported authentication mechanism"))
    return `${host} does not take OAuth. Use \`passwordEnv\` instead of a token.`;
  if (mailboxMissing) return `${host} has no mailbox "${mailbox}". Check \`mailbox\`.`;
  if (/CERT|SIGNATURE/.test(codeOf(error) ?? ""))
    return `The certificate of ${host} is not trusted (${codeOf(error)}). Name its authority's file in \`ca\`.`;
  return `${host} could not be read (${codeOf(error) ?? causeOf(error)}). Check \`host\`, \`port\` and \`secure\`.`;
}

export interface Imap {
  /** It is not connected yet. The deadline closes it. */
  client: ImapFlow;
  /** Also takes out the token. */
  redact(text: string): string;
  faultOf(error: unknown): Fault;
}

export async function imapFor(options: AccountOf<"imap">, context: SyncContext): Promise<Imap> {
  const { signal, path, secret } = context;
  const { host, secure, user, ca, tokenEnv, tokenCommand, rejectUnauthorized } = options;
  const token = tokenCommand
    ? await fetchToken(tokenCommand, options.deadlineSeconds, context)
    : tokenEnv && secret(tokenEnv);
  const redact = (text: string): string => context.redact(token ? text.replaceAll(token, "[REDACTED:token]") : text);
  const { ImapFlow } = await import("imapflow");
  const client = new ImapFlow({
    host,
    port: options.port ?? (secure ? 993 : 143),
    secure,
    doSTARTTLS: secure ? undefined : ca !== undefined || !isLoopback(host),
    tls: { rejectUnauthorized, ca: ca && fs.readFileSync(path(ca)) },
    auth: token ? { user, accessToken: token } : { user, pass: secret(options.passwordEnv) },
    logger: false,
    disableAutoIdle: true,
  });
  // A lost connection also fails the command that is under way.
  client.on("error", () => {});
  signal.addEventListener("abort", () => client.close());
  const faultOf = (error: unknown): Fault =>
    error instanceof Fault ? error : new Fault(redact(explain(error, options, client.capabilities)));
  return { client, redact, faultOf };
}
