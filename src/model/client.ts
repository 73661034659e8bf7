/** The one client for a language model. Nothing else in the program sends text to one. */

import * as z from "zod";
import { formatNumber } from "../base/text/strings.ts";
import { createTokenCounter } from "../base/tokens/count.ts";
import type { Redact } from "../clean/redact.ts";
import { defaultKeyEnv } from "../config/model-key.ts";
import type { ModelSettings } from "../config/schema.ts";
import { listIn, withoutThinking } from "./answer.ts";
import type { AnswerCache } from "./cache.ts";
import { faultOf, ModelUnavailable, OverLimit, UnusableAnswer } from "./faults.ts";
import { PROVIDERS } from "./providers.ts";

const RETRIES = 2;
/** With less room than this for its answer, a question is not asked. */
const LEAST_ANSWER_TOKENS = 200;
/** What a request takes besides its text and its schema. */
const FRAME_TOKENS = 20;

export interface Question {
  system: string;
  /** It must have passed `clean`. */
  text: string;
  /** For the answer, with any thinking before it. */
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
  env: Record<string, string | undefined>;
  redact: Redact;
  cache?: AnswerCache;
}

interface Request {
  system: string;
  prompt: string;
  schema?: Record<string, unknown>;
}

/** One run's client. It keeps to `tokensPerRun`, and its deadline counts from its first request. */
export function openModel(settings: ModelSettings, { env, redact, cache }: ModelContext): Model {
  const { name, tokensPerRun, timeoutSeconds, deadlineSeconds } = settings;
  const provider = PROVIDERS[settings.provider];
  const baseUrl = provider.baseUrl(settings.baseUrl, env);
  const isOwn = provider.origin.test(new URL(baseUrl).origin);
  const apiKeyEnv = settings.apiKeyEnv ?? (isOwn ? defaultKeyEnv(settings) : undefined);
  const apiKey = (apiKeyEnv && env[apiKeyEnv]?.trim()) || undefined;
  const countTokens = createTokenCounter();
  const usage: Usage = { inputTokens: 0, outputTokens: 0, requests: 0, cached: 0 };
  /** Against the cap, each request counts as the larger of what the server reports and our estimate. */
  let spent = 0;
  let deadline: number | undefined;

  /** The room for the answer, if the question may be asked at all. */
  function allowanceFor(inputTokens: number, maxTokens: number): number {
    if (apiKeyEnv && !apiKey && provider.needsKey(baseUrl))
      throw new ModelUnavailable(`${apiKeyEnv} is not set. Put it in the .env beside the config.`);
    deadline ??= performance.now() + 1000 * deadlineSeconds;
    if (performance.now() > deadline) throw new OverLimit(`model.deadlineSeconds (${deadlineSeconds}) has passed`);
    const room = tokensPerRun - spent - inputTokens;
    if (room < Math.min(LEAST_ANSWER_TOKENS, maxTokens))
      throw new OverLimit(`model.tokensPerRun (${formatNumber(tokensPerRun)}) is used up`);
    return Math.min(room, maxTokens);
  }

  async function send({ system, prompt, schema }: Request, wanted: number): Promise<string> {
    const inputTokens = countTokens(`${system}\n${prompt}\n${JSON.stringify(schema ?? "")}`) + FRAME_TOKENS;
    const maxTokens = allowanceFor(inputTokens, wanted);
    const { generateText, jsonSchema, Output } = await import("ai");
    // The library would print its warnings on stdout, among our JSON.
    globalThis.AI_SDK_LOG_WARNINGS = false;
    const timeout = AbortSignal.timeout(Math.ceil(1000 * timeoutSeconds));
    usage.requests++;
    spent += inputTokens;
    const result = await generateText({
      model: await provider.connect(name, baseUrl, apiKey),
      system,
      prompt,
      // The schema is sent, and the answer comes back as text: `listIn` reads more of them than the library does.
      output: schema && {
        ...Output.text(),
        responseFormat: Output.object({ schema: jsonSchema(schema) }).responseFormat,
      },
      maxOutputTokens: maxTokens,
      maxRetries: RETRIES,
      abortSignal: timeout,
      providerOptions: provider.options?.({ inputTokens, maxTokens }),
    }).catch((error: unknown) => {
      throw faultOf(error, timeout.aborted, { name, baseUrl, apiKeyEnv, timeoutSeconds });
    });

    const outputTokens = countTokens(result.text);
    const input = result.usage.inputTokens || inputTokens;
    const output = result.usage.outputTokens || outputTokens;
    usage.inputTokens += input;
    usage.outputTokens += output;
    spent += Math.max(0, input - inputTokens) + Math.max(output, outputTokens);
    if (result.finishReason === "content-filter") throw new UnusableAnswer(`${name} declined to answer.`);
    if (result.finishReason !== "length") return withoutThinking(result.text);
    throw new UnusableAnswer(`${name}'s answer was cut off at ${formatNumber(maxTokens)} tokens.`);
  }

  /** Only an answer that `read` can use is kept. */
  async function answerTo<Value>(
    question: Question,
    read: (answer: string) => Value | undefined,
    schema?: Request["schema"],
  ): Promise<Value> {
    const request = { system: question.system, prompt: redact(question.text), schema };
    const cacheKey = { baseUrl, name, ...request };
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
