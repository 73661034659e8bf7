import type { Warning } from "../../base/collected.ts";
import { type Finder, holdsPhrase } from "../../base/text/phrase.ts";
import { type Forgetting, isIn, readForgettings } from "./record.ts";

/** Whether something that was said at a time, in these words, must stay out. */
export type IsOut = (time: number | undefined, ...texts: (string | undefined)[]) => boolean;

/** What is said after an erasure is news, whatever its words. What an agent hid stays hidden. */
const testFor =
  (entries: Forgetting[]): IsOut =>
  (time, ...texts) =>
    entries.some(
      ({ state, at, phrase }) =>
        (state === "hidden" || (time ?? 0) <= at) &&
        (!phrase || texts.some((text) => text && holdsPhrase(text, phrase))),
    );

/** A store that others read too keeps what is forgotten for one agent. */
export const isOnlyFor = (agent: string | undefined, readers: string[]): boolean =>
  agent === undefined || (readers.length > 0 && readers.every((reader) => reader === agent));

/** What must not be stored or shown again, though a source still serves it. */
export class Forgotten {
  readonly entries: Forgetting[];
  readonly warnings: Warning[];

  constructor(stateDir: string, showsHidden = false) {
    const { entries, warnings } = readForgettings(stateDir);
    this.entries = entries.filter(({ state }) => !showsHidden || state !== "hidden");
    this.warnings = warnings;
  }

  /** For a store that these agents read. Undefined when nothing is kept out of it. */
  erasedFrom(readers: string[], archive = ""): IsOut | undefined {
    const own = this.entries.filter(
      ({ state, agent, archives }) =>
        state !== "hidden" && (archives ? archives.includes(archive) : isOnlyFor(agent, readers)),
    );
    return own.length > 0 ? testFor(own) : undefined;
  }

  /** For what an agent is shown. Undefined when nothing is kept from it. */
  keptFrom(reader: string): IsOut | undefined {
    const own = this.phrasesFor(reader);
    return own.length > 0 ? testFor(own) : undefined;
  }

  /** For the lines of a note. An erasure reaches only the files that held its words then. */
  keptFromIn(reader: string, file = ""): Finder | undefined {
    const own = this.phrasesFor(reader).filter((entry) => entry.state === "hidden" || isIn(entry, file));
    return own.length > 0 ? (text) => testFor(own)(undefined, text) : undefined;
  }

  /** Such a file is read at every run, as a cache would be a copy. */
  mayBeIn(file: string): boolean {
    return this.entries.some((entry) => isIn(entry, file));
  }

  private phrasesFor(reader: string): Forgetting[] {
    return this.entries.filter(({ phrase, agent = reader }) => phrase && agent === reader);
  }
}
