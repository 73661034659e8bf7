/** An agent's messages, in the order in which a person would read them. */

import type { Message } from "../../../base/item.ts";
import { groupBy } from "../../../base/maps.ts";
import { compareText } from "../../../base/text/strings.ts";
import { type Address, editionOf } from "../../../sources/facts/ledger.ts";
import { isOurPost } from "../../../sources/slack/post.ts";
import { TUNING } from "./tuning.ts";

export interface Turn {
  message: Message;
  address: Address;
  edition: string;
  /** An agent's answer is sent only for the sake of what its user says to it. */
  canHoldFact: boolean;
  /** Its channel's posts, its thread, or its conversation; and its place in that. */
  line: Turn[];
  place: number;
  /** The post that its thread starts with or, for a post, the replies to it. */
  root?: Turn;
  replies: Turn[];
}

export const timeOf = ({ message }: Turn): number => message.time ?? 0;

const inOrder = (a: Turn, b: Turn): number => timeOf(a) - timeOf(b) || compareText(a.message.id, b.message.id);

/** Anything in Slack but our own posts. In a conversation, nothing that a stranger said or was told. */
const maySend = ({ time, medium, text, said, trust }: Message): boolean =>
  time !== undefined && said.trim() !== "" && (medium === "chat" ? !isOurPost(text) : trust === "own");

function toTurn(message: Message, archive: string | undefined): Turn {
  return {
    message,
    address: { ts: message.key, threadTs: message.parent?.key ?? message.key, archive },
    edition: editionOf(message),
    canHoldFact: message.medium === "chat" || message.isOwners === true,
    line: [],
    place: 0,
    replies: [],
  };
}

/** Oldest first. `archives` has the archive of each message that is in one, by the message's id. */
export function turnsOf(messages: Message[], archives: Map<string, string>): Turn[] {
  const turns = messages
    .filter(maySend)
    .map((message) => toTurn(message, archives.get(message.id)))
    .sort(inOrder);
  const byId = new Map(turns.map((turn) => [turn.message.id, turn]));
  const lineOf = ({ message }: Turn): string => (message.medium === "chat" && message.parent?.id) || message.where;
  for (const [key, line] of groupBy(turns, lineOf)) {
    const root = byId.get(key);
    if (root) root.replies = line;
    for (const [place, turn] of line.entries()) Object.assign(turn, { line, place, root });
  }
  return turns;
}

/** What a turn may answer, and what may take it back. */
export function neighboursOf({ line, place, root, replies }: Turn): Turn[] {
  const { before, after } = TUNING;
  return [
    ...(root ? [root] : []),
    ...line.slice(Math.max(0, place - before), place),
    ...line.slice(place + 1, place + 1 + after),
    ...replies.slice(0, after),
  ];
}

/** By channel, and there by the time of each thread. */
export function inReadingOrder(turns: Turn[]): Turn[] {
  const startOf = (turn: Turn): number => (turn.message.medium === "chat" && turn.message.parent?.time) || timeOf(turn);
  return turns.toSorted(
    (a, b) => compareText(a.message.where, b.message.where) || startOf(a) - startOf(b) || inOrder(a, b),
  );
}
