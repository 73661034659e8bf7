/** Plain JSON beside the pages, so that it can be committed and merged with them. */

import { Fault } from "../../base/errors.ts";
import { readText } from "../../base/files/read.ts";
import { NewerFormat } from "../../base/files/state.ts";
import { isRecord, parseJson } from "../../base/text/json.ts";
import { compareText } from "../../base/text/strings.ts";

/** Undefined when there is no such file. `remedy` says what deleting a damaged one entails. */
export function readShared<Data>(
  file: string,
  isSound: (stored: Record<string, unknown>) => boolean,
  remedy: string,
): Data | undefined {
  const text = readText(file);
  if (text === undefined) return undefined;
  const stored = parseJson(text);
  if (isRecord(stored) && Number(stored.v) > 1) throw new NewerFormat(file, Number(stored.v));
  if (!isRecord(stored) || !isSound(stored)) throw new Fault(`${file} is damaged. Restore it, or delete it ${remedy}.`);
  return stored as Data;
}

export const sharedText = (data: object): string => `${JSON.stringify({ v: 1, ...data }, null, 2)}\n`;

export const sortedByKey = <Value>(table: Record<string, Value>): Record<string, Value> =>
  Object.fromEntries(Object.entries(table).sort(([a], [b]) => compareText(a, b)));
