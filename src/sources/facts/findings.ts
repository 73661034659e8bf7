/** Version 1 of `findings/` held one file for each suggestion of a model. Each is a fact that outdates a line. */

import fs from "node:fs";
import path from "node:path";
import { listFolder } from "../../base/files/read.ts";
import { readDisposable } from "../../base/files/state.ts";
import { type Filed, ledgerFolder, type StoredLine, savePage } from "./ledger.ts";

type Finding = StoredLine & { ts: string; threadTs: string; quote: string };

export const findingsFolder = (stateDir: string, agent = ""): string => path.join(stateDir, "findings", agent);

/** Each under the file that it will have in the ledger. */
export function readFindings(stateDir: string, agent: string): Filed[] {
  const folder = findingsFolder(stateDir, agent);
  const names = listFolder(folder).filter((name) => name.endsWith(".json"));
  return names.flatMap((name) => {
    const finding = readDisposable<Finding>(path.join(folder, name));
    if (!finding) return [];
    const { ts, threadTs, quote, note, sentence, old, twins, summary } = finding;
    const fact = { quote, subject: "", outdates: [{ note, sentence, old, twins, summary }], ends: [] };
    return [{ file: path.join(ledgerFolder(stateDir, agent), name), page: { ts, threadTs, facts: [fact] } }];
  });
}

/** It can be repeated after a kill. */
export function moveFindings(stateDir: string, agent: string): void {
  for (const filed of readFindings(stateDir, agent)) savePage(filed);
  fs.rmSync(findingsFolder(stateDir, agent), { recursive: true, force: true });
}
