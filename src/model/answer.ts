/** Reads a model's answer, which small models wrap in all sorts of things. */

import type * as z from "zod";
import { isRecord, parseJson } from "../base/text/json.ts";

/** Some servers leave a model's thinking in its answer, and some without the tag that opens it. */
export const withoutThinking = (answer: string): string =>
  answer.replace(/^[\s\S]*?<\/think>(?=\s*(?:\n|$|[{[`]))|^\s*<think>[\s\S]*?(?:<\/think>|$)/, "").trim();

/** The JSON in an answer: all of it, what a fence holds, or what stands among prose. */
function jsonIn(answer: string): unknown {
  const readings = [
    answer,
    /```(?:json)?\s*\n([\s\S]*)\n\s*```/i.exec(answer)?.[1],
    /[{[][\s\S]*[}\]]/.exec(answer)?.[0],
  ];
  return readings.map((text) => parseJson(text ?? "")).find((value) => value !== undefined);
}

/**
 * The list in an answer, or undefined when there is none or any entry has the wrong shape. A server that does not
 * enforce the schema lets a model give the list alone, or under another name.
 */
export function listIn<Entry>(answer: string, entry: z.ZodType<Entry>): Entry[] | undefined {
  const value = jsonIn(answer);
  const lists = (isRecord(value) ? Object.values(value) : [value]).filter(Array.isArray);
  return lists.length === 1 ? entry.array().safeParse(lists[0]).data : undefined;
}
