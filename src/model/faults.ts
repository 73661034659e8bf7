/** What can go wrong in asking a model. A server's own words are never quoted, as they can echo the key or the question. */

import { codeOf, Fault } from "../base/errors.ts";
import { valueAt } from "../base/text/json.ts";

/** The run has used its tokens or its time. That is no failure: the rest waits for the next run. */
export class OverLimit extends Fault {}

/** The answer was cut off, or is not what was asked for. Another question may fare better. */
export class UnusableAnswer extends Fault {}

/** The server cannot be reached or refuses us. No other question will fare better. */
export class ModelUnavailable extends Fault {}

export interface Asked {
  /** The model's name. */
  name: string;
  baseUrl: string;
  apiKeyEnv: string | undefined;
  timeoutSeconds: number;
}

const OUT_OF_CREDIT = /credit balance|insufficient_quota/i;
const ABOUT_THE_QUESTION =
  /context[_ ](?:length|size|window)|too long|too many tokens|content[_ ](?:filter|policy|management)/i;

function adviceFor(status: number, { apiKeyEnv }: Asked): string {
  if (status === 401 || status === 403)
    return apiKeyEnv
      ? `Check ${apiKeyEnv}.`
      : "No key was sent. Name the variable that holds this server's key in model.apiKeyEnv.";
  if (status === 429 || status >= 500) return "The next run tries again.";
  if (status === 400 || status === 422) return "Check `model`, and that the model can answer in a JSON schema.";
  return "Check the name and the address in `model`.";
}

/** The fault for an error that the library threw. */
export function faultOf(error: unknown, timedOut: boolean, asked: Asked): Fault {
  const { name, baseUrl, timeoutSeconds } = asked;
  const { origin } = new URL(baseUrl);
  if (timedOut) {
    return new ModelUnavailable(
      `${name} did not answer within ${timeoutSeconds} s. Check its server, or raise model.timeoutSeconds.`,
    );
  }
  const last = valueAt(error, ["lastError"]) ?? error;
  const status = valueAt(last, ["statusCode"]);
  if (typeof status !== "number") {
    const cause = codeOf(valueAt(last, ["cause"])) ?? "no connection";
    return new ModelUnavailable(
      `${origin} cannot be reached (${cause}). Check the address in \`model\`, and that its server runs.`,
    );
  }
  const said = String(valueAt(last, ["responseBody"]));
  if (OUT_OF_CREDIT.test(said) || status === 402)
    return new ModelUnavailable(
      `${name} at ${origin} answered HTTP ${status}, as the account is out of credit. Add some.`,
    );
  if (status === 413 || (status === 400 && ABOUT_THE_QUESTION.test(said)))
    return new UnusableAnswer(`${name} refused a question for its length or its content (HTTP ${status}).`);
  return status < 300
    ? new ModelUnavailable(
        `${origin} does not answer as this provider's API does. Check the provider and the address in \`model\`.`,
      )
    : new ModelUnavailable(`${name} at ${origin} answered HTTP ${status}. ${adviceFor(status, asked)}`);
}
