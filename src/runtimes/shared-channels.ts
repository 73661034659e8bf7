/** What a run may not see when it answers in a channel or a group. */

import type { Part } from "../payload/manifest.ts";
import type { Preflight } from "./preflight.ts";

/** The media whose messages a conversation is not given. */
export type Withheld = ("conversation" | "inbox")[];

export const withheldInSharedChannels = (withInbox: boolean): Withheld =>
  withInbox ? ["conversation"] : ["conversation", "inbox"];

const REMARKS = {
  conversation: "- Conversations with your user are left out of shared conversations.\n",
  inbox: "- The Inbox is left out of shared conversations.\n",
};
const UNSORTED =
  "Your boot payload is withheld from this shared conversation, as its private parts are not known. Run `boot-payload compile`.\n";

const mediumOf = (part: Part): string | undefined => (part.kind === "note" ? undefined : part.medium);
export const isWithheld = (part: Part, withheld: Withheld): boolean =>
  withheld.some((medium) => medium === mediumOf(part));

/** The payload as such a conversation gets it. One that was altered has no manifest, so none of it is given. */
export function textWithout(withheld: Withheld, { text = "", published }: Preflight): string {
  if (withheld.length === 0 || text === "") return text;
  if (!published) return UNSORTED;
  const hidden = published.manifest.parts.filter((part) => isWithheld(part, withheld));
  const remarks = withheld.filter((medium) => hidden.some((part) => mediumOf(part) === medium));
  return published.textWithout(hidden) + remarks.map((medium) => REMARKS[medium]).join("");
}
