import { digest } from "../base/hash.ts";
import type { Item } from "../base/item.ts";
import { type Memo, oncePerList, type TableMemo } from "../base/memo.ts";
import { type Catalogue, catalogueOf } from "./catalogue.ts";
import type { MarkCache } from "./corrections/index.ts";
import type { Layout } from "./layout.ts";
import type { Size } from "./size.ts";
import type { PairRecords } from "./updates/pairs.ts";
import { keyOfItems } from "./updates/said.ts";

export interface Request {
  name: string;
  role?: string;
  /** What follows `recall` in the hint that Status gives. */
  flags: string;
  /** Without a config there is nothing to `recall` from, and Status has these sentences about the folders instead. */
  from?: string[];
  /** For an agent that is wired: the commands that its runtime lets it run. */
  allowed?: { recall: string; log: string };
  budget: Size;
  now: number;
  zone: string;
  light: boolean;
  /** How far ahead tasks are listed. */
  taskDays: number;
  /** The most of the budget for Earlier, and the time from which daily notes may go there. */
  history: { share: number; dailyNotesSince: number };
  /** What the last compile gave as `outdated.records`. */
  pairRecords?: PairRecords;
  /** The same for agents that have the same vault. */
  vault: string;
  layout: Layout;
  /** The blocks of the agent's last payload, by key. Most stand in the next one too. */
  lastBlocks?: Map<string, Buffer>;
}

/** Work that the agents of one run can share. It makes them faster, and never changes a payload. */
export interface SharedWork {
  marks: MarkCache;
  /** For a full payload. */
  catalogueOf(notes: Item[]): Catalogue;
  /** Of their ids, times and texts. */
  digestOf(notes: Item[]): string;
  memo: Memo;
  tables: TableMemo;
}

export const noSharedWork = (): SharedWork => ({
  marks: [],
  catalogueOf: oncePerList((notes) => catalogueOf(notes, false)),
  digestOf: oncePerList((notes) => digest(keyOfItems(notes))),
  memo: (_, make) => make(),
  tables: (_set, _key, make) => make(),
});
