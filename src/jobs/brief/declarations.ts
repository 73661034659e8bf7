import path from "node:path";
import { isCron } from "../../base/time/cron.ts";
import type { Agent } from "../../config/schema.ts";
import type { Folder } from "../../sources/notes/folder.ts";
import { splitFrontmatter, valuesOf } from "../../sources/notes/frontmatter.ts";
import { readNoteText } from "../../sources/notes/read.ts";
import { sectionOf } from "../../sources/workspace/source.ts";

/** What a working-context file asks for. Agents can edit those files, so none of it is trusted. */
export interface Declaration {
  agent: Agent;
  file: string;
  channels: string[];
  schedule: string;
  target: string;
}

export function declarationsOf(
  agent: Agent,
  { notes, stale }: Folder,
  refuse: (file: string, why: string) => void,
): Declaration[] {
  const files =
    stale.length > 0 ? [] : notes.map((note) => note.path).filter((file) => sectionOf(file) === "Working context");
  return files.flatMap((file): Declaration[] => {
    const { properties } = splitFrontmatter(readNoteText(path.join(agent.workspace, file)).text);
    // YAML would read an unquoted #channel as a comment.
    const values = (key: RegExp): string[] =>
      properties
        .filter((property) => key.test(property.key))
        .flatMap((property) => valuesOf({ ...property, raw: property.raw.replace(/(?<=[\s[,])#(?=\S)/g, "") }));
    const [target] = values(/^brief(?:ing)?(?:[-_]?(?:channel|to))?$/);
    if (target === undefined) return [];
    const channels = values(/^(?:channels?|follows?)$/).flatMap((list) => list.split(/\s*,\s*/));
    const [schedule = ""] = values(/^(?:schedule|cron)$/);
    if (channels.length > 0 && isCron(schedule)) return [{ agent, file, channels, schedule, target }];
    refuse(
      file,
      'a briefing needs `channels` and a cron `schedule`, such as "0 9 * * 1-5". Add them to its frontmatter.',
    );
    return [];
  });
}
