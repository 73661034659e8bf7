/** Whose a session is, by the folder in which it began. */

import { isInside, realPath } from "../../base/files/paths.ts";
import { composed } from "../../base/text/strings.ts";
import type { Agent } from "../../config/schema.ts";
import type { Stay } from "../roster.ts";
import type { ReadRequest } from "./transcript.ts";

const placeOf = (folder: string): string => composed(realPath(folder));

/**
 * A session in or below the workspace is the agent's, unless another's workspace was nearer then, or another had this one
 * before it came. When it is not known when a session began, it stays with that other.
 */
export function ownership({ name, workspace }: Agent, stays: Stay[]): ReadRequest["isOurs"] {
  const own = placeOf(workspace);
  const came = stays.findLast((stay) => stay.name === name)?.from ?? 0;
  const claims = stays
    .filter((stay) => stay.name !== name)
    .map(({ workspace: other, until = Number.POSITIVE_INFINITY }) => ({ place: placeOf(other), until }))
    .filter(({ place, until }) => (place === own ? until <= came : isInside(own, place)));
  return (folder, began) => {
    const start = placeOf(folder);
    return isInside(own, start) && claims.every(({ place, until }) => !isInside(place, start) || began > until);
  };
}
