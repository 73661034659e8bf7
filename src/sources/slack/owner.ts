/** Help with finding the id for `slack.owner`. */

import { oneLine, shorten } from "../../base/text/strings.ts";

export interface Member {
  id: string;
  name: string;
}

export const HOW_TO_FIND_OWNER =
  'Put your member id in `slack.owner`. In Slack, open your profile, then ⋮ and "Copy member ID".';

/** People choose their names, so these are kept from steering a terminal. */
export const memberList = (members: Member[]): string =>
  members.map(({ id, name }) => `${id} (${shorten(oneLine(name.replace(/[\p{C}()]/gu, " ")), 40)})`).join(", ");
