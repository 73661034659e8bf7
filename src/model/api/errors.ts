/** Turns the library's errors into our faults. */

import { codeOf, type Fault } from "../../base/errors.ts";
import { networkTroubleIn } from "../../base/http.ts";
import { parseJson, valueAt } from "../../base/text/json.ts";
import { type Asked, isAboutTheQuestion, ModelUnavailable, quoteCause, TooLong } from "../faults.ts";

interface AskedServer extends Asked {
  /** The model's. */
  name: string;
  baseUrl: string;
  apiKeyEnv: string | undefined;
}

const OUT_OF_CREDIT = /credit balance|insufficient_quota/i;

/** After retries, the library wraps the last error. */
function answerIn(error: unknown): { status?: number; body: string; cause: unknown } {
  const last = valueAt(error, ["lastError"]) ?? error;
  const status = valueAt(last, ["statusCode"]);
  return {
    status: typeof status === "number" ? status : undefined,
    body: String(valueAt(last, ["responseBody"]) ?? ""),
    cause: valueAt(last, ["cause"]),
  };
}

/** Servers refuse a schema in all sorts of words, and some with a server error. */
export function mayRefuseSchema(error: unknown): boolean {
  const { status = 0, body } = answerIn(error);
  if (status === 400 || status === 422) return !isAboutTheQuestion(body) && !OUT_OF_CREDIT.test(body);
  return status >= 500 && /schema|response_format|grammar/i.test(body);
}

/** The sentence in an error's body. A page of HTML has none. */
function messageIn(body: string): string {
  const json = parseJson(body);
  if (json === undefined) return body.trimStart().startsWith("<") ? "" : body;
  const places = [
    ["error", "message"],
    ["error"],
    ["message"],
    ["detail"],
    ["detail", 0, "msg"],
    [0, "error", "message"],
  ];
  return places.map((place) => valueAt(json, place)).find((value) => typeof value === "string") ?? "";
}

function adviceFor(status: number, { apiKeyEnv }: AskedServer): string {
  if (status === 401 || status === 403)
    return apiKeyEnv
      ? `Check ${apiKeyEnv}.`
      : "No key was sent. Name the variable that holds this server's key in model.apiKeyEnv.";
  return status === 429 || status >= 500 ? "The next run tries again." : "Check the name and the address in `model`.";
}

export function faultOf(error: unknown, asked: AskedServer): Fault {
  const { name, baseUrl } = asked;
  const { origin } = new URL(baseUrl);
  const { status, body, cause } = answerIn(error);
  const trouble = networkTroubleIn(cause ?? error);
  if (trouble) return new ModelUnavailable(`${origin}: ${trouble}`);
  if (status === undefined)
    return new ModelUnavailable(
      `${origin} cannot be reached (${codeOf(cause) ?? "no connection"}). Check the address in \`model\`, and that its server runs.`,
    );
  if (status < 300)
    return new ModelUnavailable(
      `${origin} does not answer as this provider's API does${quoteCause(messageIn(body), asked)}. Check the provider and the address in \`model\`.`,
    );
  const answered = `${name} at ${origin} answered HTTP ${status}${quoteCause(messageIn(body), asked)}.`;
  if (status === 402 || OUT_OF_CREDIT.test(body))
    return new ModelUnavailable(`${answered} The account is out of credit. Add some.`);
  if (status === 413 || (status === 400 && isAboutTheQuestion(body))) return new TooLong(answered);
  return new ModelUnavailable(`${answered} ${adviceFor(status, asked)}`);
}
