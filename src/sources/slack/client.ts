import { setTimeout as sleep } from "node:timers/promises";
import {
  type Logger,
  LogLevel,
  WebAPIHTTPError,
  WebAPIPlatformError,
  WebAPIRateLimitedError,
  WebAPIRequestError,
  WebClient,
} from "@slack/web-api";
import { limitFunction } from "p-limit";
import { networkTroubleIn } from "../../base/http.ts";
import { remember } from "../../base/memo.ts";
import { fetchWith } from "../../base/network.ts";
import { startDeadline } from "../../base/time/deadline.ts";
import type { ConnectionOptions } from "./connection.ts";
import { refusal, SlackFault } from "./fault.ts";

/** More would finish sooner, but Slack allows only short bursts. */
const CONCURRENCY = 9;
const MOST_FAILURES = 10;
const PASSING = /^(?:internal_error|fatal_error|service_unavailable|request_timeout|rate_?limited)$/;

/**
 * A `read` is tried until the deadline. A `post` is not repeated, as it may have landed even though its answer did not.
 * A `spare` call is not repeated after a failure, and gives up at its method's rate limit. When other calls met that limit
 * first, spare ones wait for it once, or they would never get a turn.
 */
type CallKind = "read" | "post" | "spare";

/** Calls a Web API method. */
export type Call = <Result>(method: string, options?: Record<string, unknown>, kind?: CallKind) => Promise<Result>;

/** A 429 that does not say how long to wait. */
class LimitedWithoutWait extends Error {}

/** A failure that may pass. After a rate limit, the call is known not to have taken effect. */
interface Setback {
  why: string;
  isRateLimit?: boolean;
}

const ignore = (): void => {};
// The library logs to the console, bodies included.
const silent: Logger = {
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
  setLevel: ignore,
  setName: ignore,
  getLevel: () => LogLevel.ERROR,
};

/** The library's own retries can sleep for half an hour and stop every call on one 429, so they are off. */
export function slackClient({ token: given, tokenEnv, apiUrl, deadlineSeconds, env }: ConnectionOptions): Call {
  const token = given?.trim();
  if (!token)
    throw new SlackFault(
      "not_authed",
      `${tokenEnv} is not set. Put ${tokenEnv}=<bot token> in a .env file beside the config.`,
    );
  const { signal, at } = startDeadline(deadlineSeconds);
  const fetch = fetchWith(env);
  const web = new WebClient(token, {
    slackApiUrl: apiUrl,
    logger: silent,
    retryConfig: { retries: 0 },
    rejectRateLimitedCalls: true,
    fetch: async (url, init) => {
      // AbortSignal.any can lose a timeout signal to the garbage collector on Node 20.
      const call = new AbortController();
      setTimeout(
        () => call.abort(),
        Math.min(at - performance.now(), 30_000, Math.max(2000, deadlineSeconds * 400)),
      ).unref();
      const response = await fetch(url, { ...init, signal: call.signal });
      // The library would throw a plain Error for this, like any other.
      if (response.status === 429 && Number.isNaN(Number.parseInt(response.headers.get("retry-after") ?? "", 10)))
        throw new LimitedWithoutWait();
      return response;
    },
  });
  /** Slack's limits count per method, so a 429 slows that method only. */
  const pausedUntil = new Map<string, number>();
  /** How many times each method has been paused, and the count at which its spare calls give up. */
  const pauses = new Map<string, number>();
  const mostPauses = new Map<string, number>();
  function isSpent(method: string): boolean {
    const met = pauses.get(method) ?? 0;
    return met >= remember(mostPauses, method, () => (met === 0 ? 1 : met + 2));
  }
  const pauseOf = (method: string): number => (pausedUntil.get(method) ?? 0) - performance.now();
  /** Undefined when the method was paused, or time ran out, while the call waited for its turn. */
  const callInTurn = limitFunction(
    async (method: string, options: Record<string, unknown>) =>
      pauseOf(method) > 0 || signal.aborted ? undefined : web.apiCall(method, options),
    { concurrency: CONCURRENCY },
  );
  const late = (why: string): SlackFault =>
    new SlackFault(
      "deadline",
      `Slack did not answer within ${deadlineSeconds} s (${why}). The next run tries again; slack.deadlineSeconds allows longer.`,
    );

  /** Describes a failure that may pass, and throws any other. Bodies are never quoted. */
  function describe(error: unknown): Setback {
    if (error instanceof WebAPIPlatformError) {
      const { error: code, needed } = error.data as { error: string; needed?: string };
      if (!/^[a-z_]{1,60}$/.test(code)) return { why: "an answer that is not JSON" };
      if (PASSING.test(code)) return { why: code, isRateLimit: code === "ratelimited" || code === "rate_limited" };
      throw refusal(code, { needed, tokenEnv });
    }
    if (error instanceof WebAPIRequestError && error.original instanceof LimitedWithoutWait)
      return { why: "rate limited", isRateLimit: true };
    const trouble = error instanceof WebAPIRequestError && networkTroubleIn(error.original);
    if (trouble) throw new SlackFault("unreachable", trouble);
    if (!(error instanceof WebAPIHTTPError)) return { why: "no connection" };
    if (error.statusCode >= 500 || error.statusCode === 408) return { why: `HTTP ${error.statusCode}` };
    throw new SlackFault(
      `http_${error.statusCode}`,
      `Slack answered HTTP ${error.statusCode}. Check slack.apiUrl and any proxy.`,
    );
  }

  return async <Result>(method: string, options = {}, kind: CallKind = "read"): Promise<Result> => {
    let why = "too many calls for the time";
    for (let failures = 0, backoff = 0; ; ) {
      if (kind === "spare" && (failures > 0 || isSpent(method))) throw late(why);
      const wait = Math.max(pauseOf(method), backoff);
      if (signal.aborted || performance.now() + wait >= at) throw late(pauseOf(method) > 0 ? "rate limited" : why);
      if (wait > 0) await sleep(wait);
      backoff = 0;
      try {
        const result = await callInTurn(method, options);
        if (result) return result as Result;
      } catch (error) {
        if (error instanceof WebAPIRateLimitedError) {
          if (pauseOf(method) <= 0) pauses.set(method, (pauses.get(method) ?? 0) + 1);
          pausedUntil.set(method, performance.now() + Math.max(100, error.retryAfter * 1000));
          continue;
        }
        const setback = describe(error);
        why = setback.why;
        if (++failures >= MOST_FAILURES || (kind === "post" && !setback.isRateLimit)) {
          throw new SlackFault("unreachable", `Slack could not be reached (${why}). The next run tries again.`);
        }
        backoff = Math.min(15_000, 100 * 2 ** failures);
      }
    }
  };
}
