/** Erases facts from the ledgers. */

import { readDisposable } from "../../base/files/state.ts";
import { addClosed } from "../../sources/facts/decisions.ts";
import { type Erased, pagesWithout } from "../../sources/facts/erase.ts";
import { ledgerFolder, savePage } from "../../sources/facts/ledger.ts";
import { fileHolds } from "./copies.ts";
import { filesUnder, type Place, remove } from "./place.ts";

export function factPlaces(stateDir: string, agent: string | undefined, erased: Erased): Place[] {
  const pages = pagesWithout(erased, stateDir, agent).map(({ gone, ...filed }): Place => {
    const ended = gone.flatMap(({ ends }) => ends);
    function erase(): void {
      addClosed(stateDir, "ended", ended);
      savePage(filed);
    }
    return { kind: "facts", path: filed.file, texts: gone.map(({ quote }) => quote), erase };
  });
  const damaged = filesUnder(ledgerFolder(stateDir, agent))
    .filter((file) => fileHolds(file, erased.holds) && readDisposable(file) === undefined)
    .map((file): Place => ({ kind: "facts", path: file, texts: [], erase: () => remove(file) }));
  return [...pages, ...damaged];
}
