import fs from "node:fs";
import path from "node:path";
import { listFolder } from "../../base/files/read.ts";
import { readDisposable } from "../../base/files/state.ts";
import { DAY, windowStart } from "../../base/time/zone.ts";
import type { Tools } from "../tools.ts";
import { dayOf, daysKept, judgeClock, KINDS, type Kind, keepersOf, limitOf, type Owner } from "./retention.ts";
import { Archive, PROGRESS } from "./store.ts";

/** What `history.days` took out of one archive. */
export interface Expired {
  folder: string;
  messages: number;
}

/** The agents that have ever read an archive. */
export const keepersNamed = ({ retention }: Archive): string[] => retention?.keepers.map(({ name }) => name) ?? [];

/** All that lies under `<stateDir>/archive`. */
export class Archives {
  private readonly root: string;
  private readonly agents: Owner[];
  private readonly writes: boolean;
  private readonly clock: Tools["clock"];
  private readonly forgotten: Tools["forgotten"];
  private readonly opened = new Map<string, Archive>();

  constructor(
    stateDir: string,
    agents: Owner[],
    writes: boolean,
    { clock, forgotten }: Pick<Tools, "clock" | "forgotten">,
  ) {
    this.root = path.join(stateDir, "archive");
    this.agents = agents;
    this.writes = writes;
    this.clock = clock;
    this.forgotten = forgotten;
  }

  private folderOf(kind: Kind, name: string): string {
    return path.join(this.root, kind, encodeURIComponent(name).replaceAll(".", "%2E"));
  }

  names(kind: Kind): string[] {
    return listFolder(path.join(this.root, kind))
      .filter((name) => /^(?:[\w!~*'()-]|%[\dA-F]{2})+$/.test(name))
      .map(decodeURIComponent);
  }

  /** What an archive's source has recorded, without opening the archive. */
  progressOf<Progress>(kind: Kind, name: string): Partial<Progress> {
    try {
      return readDisposable<Partial<Progress>>(path.join(this.folderOf(kind, name), PROGRESS)) ?? {};
    } catch {
      // Opening the archive reports the fault.
      return {};
    }
  }

  /** Gives the name that the archive has afterwards, which is the old one in a run that does not write. */
  rename(kind: Kind, from: string, to: string): string {
    if (!this.writes || fs.existsSync(this.folderOf(kind, to))) return from;
    fs.renameSync(this.folderOf(kind, from), this.folderOf(kind, to));
    return to;
  }

  /** Where an archive of `days` starts. A clock that is pinned to the future does not move that. */
  startOf(days: number, latest = Date.now()): number {
    return windowStart(Math.min(this.clock.now, latest), days * 24, this.clock.zone);
  }

  private openOnDisk<Progress extends object>(kind: Kind, name: string, readers: Owner[]): Archive<Progress> {
    const archive = new Archive<Progress>(this.folderOf(kind, name), this.writes ? "write" : "read");
    // With no record of the last run, the newest message tells the time.
    const times = [...archive.summaries.values()].map(({ latest }) => latest);
    const lastRun = times.length > 0 ? Math.max(...times) : Date.now();
    const old = archive.retention ?? { keepers: [], believed: archive.hasLostProgress ? undefined : dayOf(lastRun) };
    const keepers = keepersOf(old.keepers, readers, this.agents, kind);
    const { believed, doubted } = judgeClock(old, dayOf(Date.now()));
    archive.retention = { keepers, believed, doubted };
    const latest = doubted === undefined ? Date.now() : (believed ?? 0) * DAY;
    archive.since = this.startOf(limitOf(archive.retention), latest);
    archive.isErased = this.forgotten.erasedFrom(keepersNamed(archive), `${kind}/${name}`);
    if (archive.summaries.size > 0) archive.record();
    this.opened.set(archive.folder, archive);
    return archive;
  }

  /** `readers` are the agents that read it now. When none of them keeps an archive, it lives in memory only. */
  open<Progress extends object>(kind: Kind, name: string, readers: Owner[]): Archive<Progress> {
    const onDisk = this.openOnDisk<Progress>(kind, name, readers);
    if (readers.some((reader) => daysKept(reader, kind) > 0)) return onDisk;
    return Object.assign(new Archive<Progress>(onDisk.folder, "memory"), { isErased: onDisk.isErased });
  }

  /** Every archive on disk, also those that nobody reads now. */
  all(): { kind: Kind; name: string; archive: Archive }[] {
    return KINDS.flatMap((kind) =>
      this.names(kind).map((name) => ({
        kind,
        name,
        archive: this.opened.get(this.folderOf(kind, name)) ?? this.openOnDisk(kind, name, []),
      })),
    );
  }

  /** Applies `history.days` to the archives that this run opened or, with `all`, also to those that nobody reads now. */
  expire(all: boolean): Expired[] {
    if (all) this.all();
    return [...this.opened.values()]
      .map((archive) => ({ folder: archive.folder, messages: applyLimit(archive) }))
      .filter(({ messages }) => messages > 0);
  }
}

/** Gives the number of messages that it erased. */
function applyLimit(archive: Archive): number {
  const { retention, summaries, folder } = archive;
  // Without a believed day the record was lost, and an agent that wants more may be out of the config just now.
  if (retention?.believed === undefined || limitOf(retention) === Infinity) return 0;
  if (limitOf(retention) > 0) return summaries.size > 0 && retention.doubted === undefined ? archive.expire() : 0;
  fs.rmSync(folder, { recursive: true, force: true });
  return [...summaries.values()].reduce((sum, { messages }) => sum + messages, 0);
}
