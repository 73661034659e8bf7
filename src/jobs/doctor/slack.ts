import { messageOf } from "../../base/errors.ts";
import { groupBy } from "../../base/maps.ts";
import { channelKey, isChannelId } from "../../config/channel-key.ts";
import type { Agent, Config } from "../../config/schema.ts";
import type { Sources } from "../../sources/index.ts";
import type { Connection } from "../../sources/slack/connection.ts";
import { whyClosed } from "../../sources/slack/post.ts";
import type { RawMessage } from "../../sources/slack/transport.ts";
import { type Declaration, declarationsOf } from "../brief/declarations.ts";
import { routeOf } from "../brief/route.ts";
import { type Check, fail, fromMessage, pass, warn } from "./check.ts";
import { ownerChecks } from "./owner.ts";

type Need = [scope: string, purpose: string];

/** Scopes for private channels show in the check of each one, as a name does not tell that it is private. */
function needsOf(channels: string[], posters: string[]): Need[] {
  const direct = channels.flatMap((reference): Need[] => {
    const key = channelKey(reference);
    if (key.startsWith("@")) return ["im:read", "im:history"].map((scope) => [scope, reference]);
    if (key.startsWith("mpdm-")) return ["mpim:read", "mpim:history"].map((scope) => [scope, reference]);
    return isChannelId(key) && key.startsWith("D") ? [["im:history", reference]] : [];
  });
  return [["users:read", "people's names"], ...direct, ...posters.map((name): Need => ["chat:write", name])];
}

async function tokenChecks(connection: Connection, needs: Need[]): Promise<Check[]> {
  const call = await connection.call();
  const answer = await call<{ team?: string; user?: string; response_metadata?: { scopes?: string[] } }>("auth.test");
  const checks = [pass("slack: token", `Signed in to ${answer.team} as ${answer.user}.`)];
  const scopes = answer.response_metadata?.scopes;
  if (!scopes) return checks;
  const reading: Need[] = scopes.some((scope) => scope.endsWith(":history")) ? [] : [["channels:history", "messages"]];
  const unmet = [...needs, ...reading].filter(([scope]) => !scopes.includes(scope));
  const missing = [...groupBy(unmet, ([scope]) => scope)].map(
    ([scope, uses]) => `${scope} (for ${uses.map(([, purpose]) => purpose).join(", ")})`,
  );
  const fix = "Add that under OAuth & Permissions, and reinstall the app.";
  return [
    ...checks,
    missing.length > 0
      ? fail("slack: scopes", `The app lacks ${missing.join(", ")}.`, fix)
      : pass("slack: scopes", scopes.join(", ")),
  ];
}

/** `recent` is given the channel's newest messages. */
async function channelCheck(reference: string, connection: Connection, recent: RawMessage[]): Promise<Check> {
  const name = `slack: ${reference}`;
  try {
    const { id, label } = await connection.directory().channels.resolve(reference);
    const page = await (await connection.transport()).history(id, 16);
    recent.push(...page.messages);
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

const nameOf = ({ agent, file }: Declaration): string => `${agent.name}'s briefing ${file}`;

async function briefingChecks(briefing: Declaration, connection: Connection): Promise<Check[]> {
  const refusals = await routeOf(briefing, connection.directory()).then(
    (route) => route.refusals,
    (error) => [messageOf(error)],
  );
  return refusals.map((refusal) => fromMessage(fail, `slack: ${nameOf(briefing)}`, refusal));
}

/** The channel has been looked up already. */
function reviewChecks(reference: string, connection: Connection): Check[] {
  const channel = connection.directory().channels.recall(reference);
  const refusal = channel && whyClosed(channel);
  return refusal ? [fromMessage(fail, "slack: review.channel", refusal)] : [];
}

export async function slackChecks(
  { slack, review }: Pick<Config, "slack" | "review">,
  agents: Agent[],
  { slack: { connection }, workspaces }: Sources,
): Promise<Check[]> {
  // Nothing is posted to an export.
  const flagged = review.channel && !slack.export ? [review.channel] : [];
  const channels = [...new Set([...agents.flatMap((agent) => agent.slack.channels), ...flagged])];
  if (channels.length === 0) return [];
  const briefers = agents.filter((agent) => agent.slack.channels.length > 0 && !slack.export);
  const briefings = briefers.flatMap((agent) => declarationsOf(agent, workspaces.read(agent), () => {}));
  const posters = [...briefings.map(nameOf), ...flagged.map(() => "review.channel")];
  const recent: RawMessage[] = [];
  try {
    return [
      ...(slack.export ? [] : await tokenChecks(connection, needsOf(channels, posters))),
      ...(await Promise.all(channels.map((reference) => channelCheck(reference, connection, recent)))),
      ...(await ownerChecks(slack.owner, recent, connection)),
      ...(await Promise.all(briefings.map((briefing) => briefingChecks(briefing, connection)))).flat(),
      ...flagged.flatMap((reference) => reviewChecks(reference, connection)),
    ];
  } catch (error) {
    return [fromMessage(fail, "slack: token", messageOf(error))];
  }
}
