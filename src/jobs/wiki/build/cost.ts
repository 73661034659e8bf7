/** What a build will cost, before any question is asked. */

import { formatNumber, plural } from "../../../base/text/strings.ts";
import type { Model, Question } from "../../../model/client.ts";
import { questionOn } from "./extract.ts";
import type { Reading } from "./sources.ts";
import { TUNING } from "./tuning.ts";

export interface Cost {
  sources: number;
  chunks: number;
  /** Sent and received. What is sent of the sources is counted, and the rest is a guess. */
  tokens: number;
}

/** `prose` holds the questions for the pages that are due already. */
export function estimate(
  readings: Reading[],
  answered: Map<string | undefined, unknown>,
  prose: Question[],
  { countTokens }: Model,
): Cost {
  const chunks = readings.flatMap(({ chunks }) => chunks).filter(({ key }) => !answered.has(key));
  const instruction = countTokens(questionOn("", "").system);
  const forChunks = chunks.map(
    ({ text }) => 2 * instruction + countTokens(text) * (1 + TUNING.claimsPerToken + TUNING.pagesPerToken),
  );
  const forPages = prose.map(({ system, text }) => countTokens(system) + 2 * countTokens(text));
  const tokens = [...forChunks, ...forPages].reduce((sum, part) => sum + part, 0);
  return { sources: readings.length, chunks: chunks.length, tokens: Number(Math.round(tokens).toPrecision(2)) };
}

export function costLine({ sources, chunks, tokens }: Cost, model: Model): string {
  const work =
    sources > 0
      ? `${plural(sources, "new or changed source")}, with ${plural(chunks, "part")} to read`
      : "No new or changed source";
  if (tokens === 0) return `${work}. It will cost no tokens.`;
  const over =
    tokens > model.tokensLeft()
      ? ` A run stops at model.tokensPerRun (${formatNumber(model.tokensLeft())}), and the next goes on from there.`
      : "";
  return `${work}. It will cost about ${formatNumber(tokens)} tokens of ${model.name}.${over}`;
}
