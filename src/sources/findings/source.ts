import { messageOf } from "../../base/errors.ts";
import { type Collected, type Finding, type Item, originOf, tsOf } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { type AgentArchive, itemsOfPosts } from "../archive/agent-archive.ts";
import { readDecided, readFindings } from "./store.ts";

/** What an agent may see of messages: those that were collected, and its archives up to a time. */
export interface Messages {
  items: Item[];
  archives: AgentArchive[];
  until: number;
}

/** Gives a finding's message, if the agent may still see it and it still holds the quoted words. */
function messageFinder({ items, archives, until }: Messages): (finding: Finding) => Item | undefined {
  const said = items.filter((item) => originOf(item) === "Slack" || originOf(item) === "Conversations");
  const byTs = groupBy(said, ({ id }) => tsOf(id));
  const inArchives = (threadTs: string): Item[] =>
    archives.flatMap((archived) => itemsOfPosts([archived.archive.get(threadTs) ?? []].flat(), archived, until));
  return ({ ts, threadTs, quote }) => {
    const isIt = ({ id, text }: Item): boolean => tsOf(id) === ts && text.includes(quote);
    return byTs.get(ts)?.find(isIt) ?? inArchives(threadTs).find(isIt);
  };
}

/** An agent's findings with their messages. A fault here costs hints, and never a payload. */
export function collectFindings(
  stateDir: string,
  agent: string,
  messages: Messages,
): Pick<Collected, "review" | "warnings"> {
  try {
    const stored = readFindings(stateDir, agent);
    const findMessage = stored.length > 0 ? messageFinder(messages) : () => undefined;
    const findings = stored.flatMap((finding) => {
      const message = findMessage(finding);
      return message ? [{ ...finding, message }] : [];
    });
    // A message that is held back may return.
    const mayReturn = messages.archives.some(({ archive }) => archive.countHeld() > 0);
    const isLost = ({ id, note }: Finding): boolean => !findings.some((kept) => kept.id === id && kept.note === note);
    const orphaned = mayReturn ? [] : stored.filter(isLost);
    return { review: { findings, orphaned, decided: readDecided(stateDir) }, warnings: [] };
  } catch (error) {
    return { warnings: [{ source: "review", message: `Its findings are not shown. ${messageOf(error)}` }] };
  }
}
