/** The one client for a language model. Nothing else in the program sends text to one. */

import * as z from "zod";
import { formatNumber } from "../base/text/strings.ts";
import { createTokenCounter } from "../base/tokens/count.ts";
import { createRedact } from "../clean/redact.ts";
import { type ApiSettings, isClient, type ModelSettings } from "../config/model.ts";
import { listIn, withoutThinking } from "./answer.ts";
import { connectToApi } from "./api/connect.ts";
import type { AnswerCache } from "./cache.ts";
import type { Environment, Reply, Request } from "./connection.ts";
import { OverLimit, TooLong, TooSlow, UnusableAnswer } from "./faults.ts";
import { connectToClient } from "./headless/connect.ts";

/** Thinking counts against the cap on output, and OpenAI advises leaving this much for it. */
const THINKING_TOKENS = 25_000;
/** No cap is lowered beyond this. */
const SMALL_ANSWER_TOKENS = 1000;
/** With less room than this for its answer, a question is not asked. */
const LEAST_ANSWER_TOKENS = 200;
/** What a request takes besides its text and its schema. */
const FRAME_TOKENS = 20;

export interface Question {
  system: string;
  /** It must have passed `clean`. */
  text: string;
  /** For the answer. A model that thinks first gets more. */
  maxTokens: number;
}

/** An answer in the form `{ [name]: entries }`. */
export interface ListSchema<Entry> {
  name: string;
  entry: z.ZodType<Entry>;
}

export interface Usage {
  /** As the server reports them. Where it reports none, they are our estimate. */
  inputTokens: number;
  outputTokens: number;
  requests: number;
  /** The questions that the cache answered. */
  cached: number;
}

/** Each method throws one of the faults in faults.ts. */
export interface Model {
  name: string;
  usage: Usage;
  /** What is left of `tokensPerRun`. */
  tokensLeft(): number;
  countTokens(text: string): number;
  ask(question: Question): Promise<string>;
  askForList<Entry>(question: Question, schema: ListSchema<Entry>): Promise<Entry[]>;
}

export interface ModelContext {
  env: Environment;
  /** The values of our own credentials. */
  secrets: string[];
  cache?: AnswerCache;
}

const withoutSecrets = (env: Environment, secrets: string[]): Environment =>
  Object.fromEntries(Object.entries(env).filter(([, value = ""]) => !secrets.includes(value)));

/** One run's client. It keeps to `tokensPerRun`, and its deadline counts from its first request. */
export function openModel(settings: ModelSettings, { env, secrets, cache }: ModelContext): Model {
  const { provider, name = provider, tokensPerRun, timeoutSeconds, deadlineSeconds } = settings;
  const redact = createRedact(secrets);
  const connection = isClient(settings)
    ? connectToClient(settings, withoutSecrets(env, secrets), redact)
    : connectToApi(settings as ApiSettings, env, redact);
  const countTokens = createTokenCounter();
  const usage: Usage = { inputTokens: 0, outputTokens: 0, requests: 0, cached: 0 };
  /** Against the cap, each request counts as the larger of what the server reports and our estimate. */
  let spent = 0;
  let deadline: number | undefined;
  let thinkingTokens = 0;
  let highestCap = Infinity;

  /** The room for the answer, if the question may be asked at all. */
  function allowanceFor(inputTokens: number, maxTokens: number): number {
    connection.check();
    deadline ??= performance.now() + 1000 * deadlineSeconds;
    if (performance.now() > deadline) throw new OverLimit(`model.deadlineSeconds (${deadlineSeconds}) has passed`);
    const room = tokensPerRun - spent - inputTokens;
    if (room < Math.min(LEAST_ANSWER_TOKENS, maxTokens)) throw usedUp();
    return Math.min(room, maxTokens);
  }

  const usedUp = (): OverLimit => new OverLimit(`model.tokensPerRun (${formatNumber(tokensPerRun)}) is used up`);

  async function exchange(request: Request, wanted: number): Promise<Reply> {
    const { system, prompt, schema } = request;
    const inputTokens = countTokens(`${system}\n${prompt}\n${JSON.stringify(schema ?? "")}`) + FRAME_TOKENS;
    const maxTokens = allowanceFor(inputTokens, wanted);
    const timeout = AbortSignal.timeout(Math.ceil(1000 * timeoutSeconds));
    const isFirst = usage.requests++ === 0;
    spent += inputTokens;
    const reply = await connection.send(request, { inputTokens, maxTokens, timeout }).catch((error: unknown) => {
      if (!timeout.aborted) throw error;
      throw new TooSlow(
        `${name} did not answer within ${timeoutSeconds} s. Check that it works, or raise model.timeoutSeconds.`,
      );
    });

    const outputTokens = countTokens(reply.text);
    const input = reply.inputTokens || inputTokens;
    const output = reply.outputTokens || outputTokens;
    usage.inputTokens += input;
    usage.outputTokens += output;
    spent += Math.max(0, input - inputTokens) + Math.max(output, outputTokens);
    // It had only what the run's other questions left, and will have more in the next run.
    if (reply.ending === "cut off" && maxTokens < wanted && !isFirst) throw usedUp();
    return reply;
  }

  /** A server with a small window refuses a cap on output that does not fit beside the question. */
  async function withinWindow(request: Request, wanted: number): Promise<Reply> {
    const cap = Math.min(wanted, highestCap);
    try {
      return await exchange(request, cap);
    } catch (error) {
      if (!(error instanceof TooLong) || cap < 4 * SMALL_ANSWER_TOKENS) throw error;
      const reply = await withinWindow(request, Math.floor(cap / 4));
      highestCap = Math.min(highestCap, Math.floor(cap / 4));
      return reply;
    }
  }

  /** Room to think is given only once a model has shown that it needs it, as a small server refuses so high a cap. */
  async function withRoomToThink(request: Request, wanted: number): Promise<Reply> {
    const reply = await withinWindow(request, wanted + thinkingTokens);
    const didThink = (reply.outputTokens || wanted) > 2 * countTokens(withoutThinking(reply.text));
    if (reply.ending !== "cut off" || thinkingTokens > 0 || !didThink) return reply;
    thinkingTokens = THINKING_TOKENS;
    return withinWindow(request, wanted + thinkingTokens);
  }

  async function send(request: Request, wanted: number): Promise<string> {
    const { text, ending } = await withRoomToThink(request, wanted);
    if (ending === "declined") throw new UnusableAnswer(`${name} declined to answer.`);
    if (ending === "cut off") throw new UnusableAnswer(`${name}'s answer was cut off.`);
    return withoutThinking(text);
  }

  /** Only an answer that `read` can use is kept. */
  async function answerTo<Value>(
    question: Question,
    read: (answer: string) => Value | undefined,
    schema?: Request["schema"],
  ): Promise<Value> {
    const request = { system: question.system, prompt: redact(question.text), schema };
    const cacheKey = { address: connection.address, name, ...request };
    const known = cache?.read(cacheKey);
    usage.cached += Number(known !== undefined);
    const answer = known ?? redact(await send(request, question.maxTokens));
    const value = read(answer);
    if (value === undefined)
      throw new UnusableAnswer(`${name}'s answer was ${answer === "" ? "empty" : "not the JSON that was asked for"}.`);
    if (known === undefined) cache?.write(cacheKey, answer);
    return value;
  }

  return {
    name,
    usage,
    countTokens,
    tokensLeft: () => tokensPerRun - spent,
    ask: (question) => answerTo(question, (answer) => answer || undefined),
    askForList(question, { name: listName, entry }) {
      const { $schema: _, ...schema } = z.toJSONSchema(z.object({ [listName]: entry.array() }));
      return answerTo(question, (answer) => listIn(answer, entry), schema);
    },
  };
}
