/** What a run is given when it answers in a channel or a group. */

import { mayGo, PERSONAL, type Room } from "../base/audience.ts";
import type { Part } from "../payload/manifest.ts";
import type { Preflight } from "./preflight.ts";

export interface SharedChannel extends Room {
  /** The user has chosen to let the Inbox in. */
  withInbox?: boolean;
}

const LEFT_OUT = `- Other people read this conversation, so all that is private is left out here, as is what did not fit.
- To log feedback: the \`log_feedback\` tool. Give this channel's name as \`channel\`.
`;
const STALE = "- Some source is stale or missing, so recent changes may be lacking.\n";
const UNSORTED =
  "Your boot payload is withheld from this shared conversation, as its private parts are not known. Run `boot-payload compile`.\n";

/**
 * The payload as such a run may see it: only what its manifest clears, and no word of a file or a command that has more.
 * One that was altered has no manifest, so none of it is given.
 */
export function seenIn(room: SharedChannel | undefined, checked: Preflight): Preflight {
  if (!room) return checked;
  const { text, stats, fault } = checked;
  const isShown = (part: Part): boolean =>
    mayGo(part.audience ?? PERSONAL, { room }) ||
    (room.withInbox === true && part.section === "Inbox" && part.kind !== "heading");
  const published = checked.published?.only(isShown, (stats?.stale.length ? STALE : "") + LEFT_OUT);
  // The other lines name the file, stale sources and the latest corrections.
  const lines =
    fault && !stats ? [`boot-payload: The payload is missing or was altered. ${fault.fix}`] : checked.lines.slice(0, 1);
  return { text: published?.text ?? (text && UNSORTED), stats, published, fault, lines };
}
