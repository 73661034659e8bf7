/** One agent's part in a review: what it may see, what has been read for it, and its ledger. */

import type { Stale } from "../../../base/collected.ts";
import { NewerFormat } from "../../../base/files/state.ts";
import { type Fact, type Item, isFact, isMessage, isNote, type Note } from "../../../base/item.ts";
import { groupBy } from "../../../base/maps.ts";
import { createPlainCounter } from "../../../base/text/term-counts.ts";
import type { Clock } from "../../../base/time/clock.ts";
import { localDate, windowStart } from "../../../base/time/zone.ts";
import type { Agent, Config } from "../../../config/schema.ts";
import { canBeOutdated } from "../../../payload/suggestions/suggestion.ts";
import { allItemsOf } from "../../../sources/archive/agent-archive.ts";
import { withoutEchoes } from "../../../sources/conversations/echoes.ts";
import { type Closed, readClosed } from "../../../sources/facts/decisions.ts";
import { readFindings } from "../../../sources/facts/findings.ts";
import { fileFor, type Page, readLedger, type StoredFact, savePage } from "../../../sources/facts/ledger.ts";
import { type Lookups, lookupsIn } from "../../../sources/facts/resolve.ts";
import { factsIn, lacksNotes } from "../../../sources/facts/source.ts";
import { archivesOf } from "../../../sources/index.ts";
import { noteDocument } from "../../recall/documents.ts";
import { readSources } from "../../recall/knowledge.ts";
import { PROPOSALS } from "../memory-file.ts";
import { type Turn, timeOf, turnsOf } from "./conversations.ts";
import { type NoteLines, openLines } from "./lines.ts";
import { merged } from "./merge.ts";
import { type Progress, readProgress, saveProgress } from "./progress.ts";
import { TUNING } from "./tuning.ts";

type Sources = Awaited<ReturnType<typeof readSources>>;

/** Uses what the last compile fetched, and calls Slack only when a channel has never been read. */
async function sourcesOf(config: Config, agent: Agent, now: number | undefined): Promise<Sources> {
  const offline = await readSources(config, agent, { now, searches: false });
  const isUnread = ({ source, since }: Stale): boolean => source.startsWith("slack:") && since === null;
  return offline.collected.stale.some(isUnread)
    ? readSources(config, agent, { now, searches: false, offline: false })
    : offline;
}

/** Only the files that Possibly outdated can quote, each once. */
function quotableNotes(items: Item[], { dailyNotes }: Agent, { now, zone }: Clock): Note[] {
  const recent = windowStart(now, (dailyNotes.days - 1) * 24, zone);
  const notes = items
    .filter(canBeOutdated)
    .filter(({ place }) => place !== undefined && !place.endsWith(PROPOSALS))
    .filter(({ section, time = 0 }) => section !== "Daily notes" || time >= recent);
  return [...new Map(notes.map((note) => [note.place, note])).values()];
}

function turnsIn({ run, collected }: Sources, agent: Agent): Turn[] {
  const archived = archivesOf(agent, run).flatMap((one) =>
    allItemsOf(one, run.clock.until).map((message) => ({ message, archive: one.id })),
  );
  const all = [...collected.items.filter(isMessage), ...archived.map(({ message }) => message)];
  const distinct = [...new Map(all.map((message) => [message.id, message])).values()];
  return turnsOf(
    withoutEchoes(distinct).filter(isMessage),
    new Map(archived.map(({ message, archive }) => [message.id, archive])),
  );
}

export class Reader {
  readonly agent: Agent;
  readonly stale: Stale[];
  readonly isReady: boolean;
  readonly turns: Turn[];
  readonly notes: Note[];
  readonly lines: NoteLines;
  /** The ids of the suggestions that were accepted or rejected. */
  readonly decided: string[];
  private readonly stateDir: string;
  private readonly clock: Clock;
  private readonly progress: Progress;
  /** By their files. */
  private readonly pages: Map<string, Page>;
  private readonly closed: Closed;
  private readonly logged: Fact[];
  private readonly lookups: Lookups;
  private readonly byKey: Map<string, Turn[]>;

  static async open(config: Config, agent: Agent, model: string, now: number | undefined): Promise<Reader> {
    const own = { ...agent, inbox: undefined, calendar: undefined, ownSources: [], connectors: [] };
    return new Reader(config.stateDir, own, model, await sourcesOf(config, own, now));
  }

  private constructor(stateDir: string, agent: Agent, model: string, sources: Sources) {
    const { run, collected } = sources;
    const ledger = readLedger(stateDir, agent.name);
    const filed = [...readFindings(stateDir, agent.name), ...ledger.filed];
    const newer = ledger.unreadable.find((error) => error instanceof NewerFormat);
    this.agent = agent;
    this.stale = [...collected.stale, ...(newer ? [{ source: "facts", since: null, message: newer.message }] : [])];
    // Against half its notes, a message would be read in vain, and never again.
    this.isReady = !newer && !lacksNotes(collected.stale);
    this.turns = turnsIn(sources, agent);
    this.notes = quotableNotes(collected.items, agent, run.clock);
    const countTerms = createPlainCounter();
    this.lines = openLines(this.notes.map((note) => noteDocument(note, countTerms, run.clock.zone)));
    this.decided = collected.decided ?? [];
    this.stateDir = stateDir;
    this.clock = run.clock;
    this.progress = readProgress(stateDir, agent.name, model);
    this.pages = new Map(filed.map(({ file, page }) => [file, page]));
    this.closed = readClosed(stateDir);
    this.logged = collected.items.filter(isFact).filter(({ message }) => !message);
    this.byKey = groupBy(this.turns, ({ message }) => message.key);
    this.lookups = lookupsIn(
      [...collected.items.filter(isNote), ...this.logged],
      ({ ts }, isIt) => this.byKey.get(ts)?.find(({ message }) => isIt(message))?.message ?? "away",
      lacksNotes(collected.stale),
    );
  }

  /** The facts as they would stand without these messages, and at their time. One may have been edited since it was read. */
  factsBeside(asked: Turn[]): Fact[] {
    const own = new Set(asked.map((turn) => this.fileOf(turn)));
    const pages = [...this.pages].flatMap(([file, page]) => (own.has(file) ? [] : page));
    const then = { ...this.clock, now: Math.min(...asked.map(timeOf)) };
    const { facts } = factsIn({ pages, logged: this.logged, closed: this.closed }, this.lookups, then);
    return facts.filter(({ ending }) => !ending);
  }

  dayOf(turn: Turn): string {
    return localDate(timeOf(turn), this.clock.zone);
  }

  turnOf({ message }: Fact): Turn | undefined {
    return this.byKey.get(message?.key ?? "")?.find((turn) => turn.message === message);
  }

  failuresOf({ edition }: Turn): number {
    return this.progress.failures[edition] ?? 0;
  }

  isGivenUp(turn: Turn): boolean {
    return this.failuresOf(turn) >= TUNING.triesPerMessage;
  }

  isUnread(turn: Turn): boolean {
    return turn.canHoldFact && !this.hasRead(turn) && !this.isGivenUp(turn);
  }

  /** Stores an answer about `asked`. The facts go first, so a kill can only have a message read twice. */
  store(asked: Turn[], found: Map<Turn, StoredFact[]>): void {
    const isAsked = new Set(asked);
    for (const turn of new Set([...asked, ...found.keys()])) {
      const file = this.fileOf(turn);
      const old = this.pages.get(file);
      const wasEdited = isAsked.has(turn) && old?.edition !== undefined;
      const facts = merged([...(wasEdited ? [] : (old?.facts ?? [])), ...(found.get(turn) ?? [])], turn.message);
      if (isAsked.has(turn)) delete this.progress.failures[turn.edition];
      const isRead = isAsked.has(turn) || this.hasRead(turn);
      const page = { ...turn.address, edition: isRead ? turn.edition : old?.edition, facts };
      if (old || facts.length > 0) savePage({ file, page });
      // A message with facts counts as read only while it has them. So should they be lost, it is read again.
      if (facts.length > 0) {
        this.pages.set(file, page);
        this.progress.read.delete(turn.edition);
      } else {
        this.pages.delete(file);
        if (isRead) this.progress.read.add(turn.edition);
      }
    }
    this.save();
  }

  /** Gives the number of those that have now had all their tries. */
  noteFailure(asked: Turn[]): number {
    for (const turn of asked) this.progress.failures[turn.edition] = this.failuresOf(turn) + 1;
    this.save();
    return asked.filter((turn) => this.isGivenUp(turn)).length;
  }

  /** Their next request is smaller, but a server that is down uses up none of their last tries. */
  noteSlowness(asked: Turn[]): void {
    this.noteFailure(asked.filter((turn) => this.failuresOf(turn) < TUNING.triesInCompany - 1));
  }

  /** Forgets the messages that `history.days` has erased. While a source is behind, they may only seem gone. */
  tidy(): void {
    if (this.stale.length > 0 || this.agent.history.days === Infinity) return;
    const { read } = this.progress;
    this.progress.read = new Set(this.turns.map(({ edition }) => edition).filter((edition) => read.has(edition)));
    this.save();
  }

  private hasRead(turn: Turn): boolean {
    return this.progress.read.has(turn.edition) || this.pages.get(this.fileOf(turn))?.edition === turn.edition;
  }

  private fileOf({ address }: Turn): string {
    return fileFor(this.stateDir, this.agent.name, address);
  }

  private save(): void {
    saveProgress(this.stateDir, this.agent.name, this.progress);
  }
}
