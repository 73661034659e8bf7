/** What can go wrong in asking a model. */

import { Fault } from "../base/errors.ts";
import { oneLine, shorten } from "../base/text/strings.ts";
import type { Redact } from "../clean/redact.ts";
import { visible } from "../clean/visible.ts";

/** The run has used its tokens or its time. That is no failure: the rest waits for the next run. */
export class OverLimit extends Fault {}

/** The answer was cut off, or is not what was asked for. Another question may fare better. */
export class UnusableAnswer extends Fault {}

/** The server refused the question, which may be for the room that it asks for its answer. */
export class TooLong extends UnusableAnswer {}

/** The server cannot be reached or refuses us. No other question will fare better. */
export class ModelUnavailable extends Fault {}

/** It gave no answer in time. A shorter question may get one in the next run. */
export class TooSlow extends ModelUnavailable {}

export interface Asked {
  prompt: string;
  redact: Redact;
}

const LONGEST_CAUSE = 300;
/** So many characters in common with the question are an echo of it. */
const ECHO_CHARS = 24;

/** Whether a refusal is of one question's length or content. */
export const isAboutTheQuestion = (cause: string): boolean =>
  /context[_ ](?:length|size|window)|too (?:long|large)|too many tokens|max_tokens|content[_ ](?:filter|policy|management)/i.test(
    cause,
  );

/** The other side's own words, to follow ours. They go into logs, so they end where they begin to echo the question. */
export function quoteCause(cause: string, { prompt, redact }: Asked): string {
  const [said, asked] = [shorten(oneLine(visible(redact(cause))), LONGEST_CAUSE), oneLine(prompt)];
  let end = 0;
  while (end + ECHO_CHARS <= said.length && !asked.includes(said.slice(end, end + ECHO_CHARS))) end++;
  const own = end + ECHO_CHARS > said.length ? said : `${said.slice(0, end)}…`;
  return own === "" ? "" : `: "${own}"`;
}
