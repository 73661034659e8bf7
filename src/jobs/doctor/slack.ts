import { messageOf } from "../../base/errors.ts";
import type { Connection } from "../../sources/slack/connection.ts";
import { type Check, fail, fromMessage, pass, warn } from "./check.ts";

async function tokenChecks(connection: Connection, posts: boolean): Promise<Check[]> {
  const call = await connection.call();
  const answer = await call<{ team?: string; user?: string; response_metadata?: { scopes?: string[] } }>("auth.test");
  const checks = [pass("slack: token", `Signed in to ${answer.team} as ${answer.user}.`)];
  const scopes = answer.response_metadata?.scopes;
  if (!scopes) return checks;
  // Scopes for private channels and direct messages show in the check of each one.
  const needed = [
    "users:read",
    ...(scopes.some((scope) => scope.endsWith(":history")) ? [] : ["channels:history"]),
    ...(posts ? ["chat:write"] : []),
  ];
  const missing = needed.filter((scope) => !scopes.includes(scope));
  const fix = "Add that under OAuth & Permissions, and reinstall the app.";
  return [
    ...checks,
    missing.length > 0
      ? fail("slack: scopes", `The app lacks ${missing.join(", ")}.`, fix)
      : pass("slack: scopes", scopes.join(", ")),
  ];
}

async function channelCheck(reference: string, connection: Connection): Promise<Check> {
  const name = `slack: ${reference}`;
  try {
    const { id, label } = await connection.directory().resolve(reference);
    const page = await (await connection.transport()).history(id, 16);
    if (page.messages.length !== 15 || !page.cursor) return pass(name, `${label} can be read.`);
    return warn(
      name,
      "Slack holds this app to 15 messages a page.",
      "Create the app inside your own workspace, and do not distribute it.",
    );
  } catch (error) {
    return fromMessage(fail, name, messageOf(error));
  }
}

export async function slackChecks(
  channels: string[],
  connection: Connection,
  { isExport, posts }: { isExport: boolean; posts: boolean },
): Promise<Check[]> {
  if (channels.length === 0) return [];
  try {
    const access = isExport ? [] : await tokenChecks(connection, posts);
    return [
      ...access,
      ...(await Promise.all([...new Set(channels)].map((reference) => channelCheck(reference, connection)))),
    ];
  } catch (error) {
    return [fromMessage(fail, "slack: token", messageOf(error))];
  }
}
