/** The process in which a config that is code is evaluated. */

import { serveIsolated } from "../base/isolated.ts";
import { isRecord } from "../base/text/json.ts";
import { evaluate } from "./evaluate.ts";

export interface Evaluation {
  file: string;
  text: string;
}

export interface Evaluated {
  value: unknown;
  /** The config may have set variables, as dotenv does. */
  env: Record<string, string | undefined>;
}

/** A config as plain data. A source stays in this process, and only its name goes back. */
function plain(value: unknown, above: unknown[] = []): unknown {
  if (value instanceof Object && "collect" in value && typeof value.collect === "function")
    return { name: "name" in value && typeof value.name === "string" ? value.name : "", collect: true };
  // No key takes a function or holds itself, so the schema will name these as wrong.
  if (typeof value === "function" || typeof value === "symbol" || above.includes(value)) return Number.NaN;
  if (Array.isArray(value)) return value.map((inner) => plain(inner, [...above, value]));
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, plain(inner, [...above, value])]));
}

serveIsolated(
  async ({ file, text }: Evaluation): Promise<Evaluated> => ({
    value: plain(await evaluate(text, file)),
    env: { ...process.env },
  }),
);
