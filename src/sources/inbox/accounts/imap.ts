import fs from "node:fs";
import { causeOf, codeOf, Fault, messageOf } from "../../../base/errors.ts";
import { DAY } from "../../../base/time/zone.ts";
import type { AccountOf } from "../../../config/accounts.ts";
import { MOST_OLDER, type ReadAccount } from "../account.ts";
import { fetchToken } from "./token-command.ts";

const BATCH = 200;
/** Past this, a message is nearly all attachments. */
const LONGEST_SOURCE = 25 * 1024 * 1024;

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

export const readImap: ReadAccount<"imap"> = async function* (options, context) {
  const { since, signal, path, secret, keep, passOver, zone } = context;
  const { host, secure, user, ca, tokenEnv, tokenCommand, rejectUnauthorized } = options;
  const token = tokenCommand
    ? await fetchToken(tokenCommand, options.deadlineSeconds, context)
    : tokenEnv && secret(tokenEnv);
  const redact = (text: string): string => context.redact(token ? text.replaceAll(token, "[REDACTED:token]") : text);
  const [{ ImapFlow }, { readMail }] = await Promise.all([import("imapflow"), import("../mail/read.ts")]);
  const client = new ImapFlow({
    host,
    port: options.port ?? (secure ? 993 : 143),
    secure,
    doSTARTTLS: secure ? undefined : ca !== undefined || !/^(?:localhost|127\.[\d.]+|::1)$/.test(host),
    tls: { rejectUnauthorized, ca: ca && fs.readFileSync(path(ca)) },
    auth: token ? { user, accessToken: token } : { user, pass: secret(options.passwordEnv) },
    logger: false,
    disableAutoIdle: true,
  });
  // A lost connection also fails the command that is under way.
  client.on("error", () => {});
  signal.addEventListener("abort", () => client.close());
  try {
    await client.connect();
    await client.mailboxOpen(options.mailbox, { readOnly: true });
    const pending = { answered: false, deleted: false, or: [{ seen: false }, { flagged: true }] };
    // SINCE counts in whole days of the server's zone.
    const recent = await client.search({ ...pending, since: new Date(since - DAY) }, { uid: true });
    const all = await client.search(pending, { uid: true });
    if (!Array.isArray(recent) || !Array.isArray(all)) throw new Error("the search failed");
    const isRecent = new Set(recent);
    const older = all.filter((uid) => !isRecent.has(uid));
    const uids = [...older.slice(-MOST_OLDER), ...recent];
    passOver(Math.max(0, older.length - MOST_OLDER));

    // Messages are known by their envelopes, not their UIDs, so a change of UIDVALIDITY changes nothing.
    const fresh = new Map<number, { key: string; time: number }>();
    for (let start = 0; start < uids.length; start += 10 * BATCH) {
      const heads = await client.fetchAll(
        uids.slice(start, start + 10 * BATCH),
        { envelope: true, internalDate: true },
        { uid: true },
      );
      for (const { uid, envelope, internalDate = 0 } of heads) {
        const [arrived, sent] = [new Date(internalDate).getTime(), new Date(envelope?.date ?? Number.NaN).getTime()];
        const key = JSON.stringify([
          envelope?.messageId || sent || arrived,
          envelope?.from?.[0]?.address,
          envelope?.subject,
        ]);
        if (!keep(key)) fresh.set(uid, { key, time: Math.min(arrived, sent || arrived) });
      }
    }
    const newestFirst = [...fresh.keys()].sort((a, b) => b - a);
    for (let start = 0; start < newestFirst.length; start += BATCH) {
      for await (const { uid, source } of client.fetch(
        newestFirst.slice(start, start + BATCH),
        { source: { maxLength: LONGEST_SOURCE } },
        { uid: true },
      )) {
        const head = fresh.get(uid);
        if (head && source) yield { ...head, ...(await readMail(source, { redact, zone })) };
      }
    }
    // Without this, a connection that dropped between two commands would pass for an empty mailbox.
    if (!client.usable) throw new Error("the connection was lost");
    await client.logout();
  } catch (error) {
    throw new Fault(redact(explain(error, options, client.capabilities)));
  } finally {
    client.close();
  }
};
