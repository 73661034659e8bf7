import path from "node:path";
import { readDisposable, writeState } from "../../base/files/state.ts";
import type { SuggestionRecords } from "../../payload/suggestions/by-values.ts";

const fileOf = (stateDir: string, agent: string): string => path.join(stateDir, "pairs", `${agent}.json`);

/** A fault here may cost a suggestion, and never a payload. Saving reports it. */
export function readSuggestionRecords(stateDir: string, agent: string): SuggestionRecords | undefined {
  try {
    return readDisposable<SuggestionRecords>(fileOf(stateDir, agent));
  } catch {
    return undefined;
  }
}

export function saveSuggestionRecords(stateDir: string, agent: string, records: SuggestionRecords): void {
  const file = fileOf(stateDir, agent);
  if (JSON.stringify(readDisposable(file)) !== JSON.stringify(records)) writeState(file, records, { disposable: true });
}
