import { messageOf } from "../errors.ts";
import type { Run } from "../run.ts";
import { callOf, directoryOf, transportOf } from "../sources/slack/workspace.ts";
import { type Check, fail, fromMessage, pass, warn } from "./check.ts";

async function tokenChecks(run: Run): Promise<Check[]> {
  const call = await callOf(run);
  const answer = await call<{ team?: string; user?: string; response_metadata?: { scopes?: string[] } }>("auth.test");
  const checks = [pass("slack: token", `Signed in to ${answer.team} as ${answer.user}.`)];
  const scopes = answer.response_metadata?.scopes;
  if (!scopes) return checks;
  // Scopes for private channels and direct messages show in the check of each one.
  const needed = [
    "users:read",
    ...(scopes.some((scope) => scope.endsWith(":history")) ? [] : ["channels:history"]),
    ...(run.config.review.channel ? ["chat:write"] : []),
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

async function channelCheck(reference: string, run: Run): Promise<Check> {
  const name = `slack: ${reference}`;
  try {
    const { id, label } = await directoryOf(run).resolve(reference);
    const page = await (await transportOf(run)).history(id, 16);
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

export async function slackChecks(channels: string[], run: Run): Promise<Check[]> {
  if (channels.length === 0) return [];
  try {
    const access = run.config.slack.export ? [] : await tokenChecks(run);
    return [...access, ...(await Promise.all([...new Set(channels)].map((reference) => channelCheck(reference, run))))];
  } catch (error) {
    return [fromMessage(fail, "slack: token", messageOf(error))];
  }
}
