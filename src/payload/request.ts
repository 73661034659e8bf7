import type { Memo } from "../base/memo.ts";
import type { Layout } from "./layout.ts";
import type { Size } from "./size.ts";
import type { SuggestionRecords } from "./suggestions/by-values.ts";
import type { ValueTable } from "./values/value-table.ts";

export interface Request {
  name: string;
  role?: string;
  /** What follows `recall` in the suggestion that Status gives. */
  flags: string;
  /** Without a config there is nothing to `recall` from, and Status has these sentences about the folders instead. */
  from?: string[];
  /** For an agent that is wired: the commands that its runtime lets it run. */
  allowed?: { recall: string; log: string };
  /** It is wired, and nothing else that its runtime loads says when to log. */
  needsRules?: boolean;
  budget: Size;
  now: number;
  zone: string;
  light: boolean;
  /** How far ahead tasks are listed. */
  taskDays: number;
  /** The most of the budget for Earlier, and the time from which daily notes may go there. */
  history: { share: number; dailyNotesSince: number };
  /** What the last compile gave as `suggestions.records`. */
  suggestionRecords?: SuggestionRecords;
  layout: Layout;
  /** The values in each note, for the search for suggestions. */
  valueTables: Memo<ValueTable>;
}
