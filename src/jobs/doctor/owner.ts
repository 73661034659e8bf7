import { messageOf } from "../../base/errors.ts";
import { groupBy } from "../../base/maps.ts";
import { compareText } from "../../base/text/strings.ts";
import type { Connection } from "../../sources/slack/connection.ts";
import { HOW_TO_FIND_OWNER, type Member, memberList } from "../../sources/slack/owner.ts";
import { nameOf, type RawMessage } from "../../sources/slack/transport.ts";
import { type Check, fail, fromMessage, pass, warn } from "./check.ts";

const NAME = "slack: owner";
const MOST_LOOKED_UP = 8;

/** Undefined for a bot, and for an id that Slack does not know. */
async function memberOf(id: string, connection: Connection): Promise<Member | undefined> {
  const user = await (await connection.transport()).user(id);
  return user && !user.is_bot ? { id, name: nameOf(user) ?? id } : undefined;
}

async function idCheck(id: string, connection: Connection): Promise<Check> {
  const member = await memberOf(id, connection);
  return member
    ? pass(NAME, `Messages by ${memberList([member])} count as your own.`)
    : fail(NAME, `${id} is no person in this workspace.`, HOW_TO_FIND_OWNER);
}

async function unsetCheck(recent: RawMessage[], connection: Connection): Promise<Check> {
  const writers = [...groupBy(recent, ({ user = "", bot_id }) => (bot_id ? "" : user))]
    .filter(([id]) => id !== "")
    .sort(([a, ofA], [b, ofB]) => ofB.length - ofA.length || compareText(a, b))
    .slice(0, MOST_LOOKED_UP);
  const members = await Promise.all(writers.map(([id]) => memberOf(id, connection)));
  const list = memberList(members.filter((member) => member !== undefined));
  const help = `${HOW_TO_FIND_OWNER}${list && ` These wrote lately: ${list}.`}`;
  return pass(NAME, `None is set, so your own messages are labelled external too. ${help}`);
}

/** Whom `slack.owner` names or, when it is empty, whom it could. */
export async function ownerChecks(owner: string[], recent: RawMessage[], connection: Connection): Promise<Check[]> {
  try {
    return await Promise.all(
      owner.length > 0 ? owner.map((id) => idCheck(id, connection)) : [unsetCheck(recent, connection)],
    );
  } catch (error) {
    // What keeps Slack from answering has a check of its own.
    return owner.length > 0 ? [fromMessage(warn, NAME, messageOf(error))] : [];
  }
}
