/** How each provider is reached. Its package is loaded only when it is used. */

import type { generateText, LanguageModel } from "ai";
import { fetchWith } from "../../base/network.ts";
import { parseJson, valueAt } from "../../base/text/json.ts";
import type { ApiSettings } from "../../config/model.ts";
import type { Environment } from "../connection.ts";

type ProviderOptions = Parameters<typeof generateText>[0]["providerOptions"];

export interface Provider {
  /** The address that its requests start with, from the one that the user gave. */
  baseUrl(given: string | undefined, env: Environment): string;
  /** The provider's own addresses. */
  origin: RegExp;
  needsKey(baseUrl: string): boolean;
  connect(name: string, baseURL: string, apiKey: string | undefined, send: typeof fetch): Promise<LanguageModel>;
  options?(size: { inputTokens: number; maxTokens: number }): ProviderOptions;
}

const OPENAI = "https://api.openai.com/v1";
/** Ollama loads the model anew whenever the window changes, so it grows in large steps. */
const WINDOW_STEP = 16_384;
/** Other tokenizers count up to this many times as much as ours. */
const TOKEN_MARGIN = 1.6;

/**
 * Node's own `fetch` gives up after 300 s without headers, which a slow local model can need. Only our time limit applies
 * here. A redirect is not followed, as it would carry the key to wherever it leads.
 */
export function patientFetch(env: Environment): typeof fetch {
  const send = fetchWith(env, { headersTimeout: 0, bodyTimeout: 0 });
  return (url, init) => send(url, { ...init, redirect: "manual" });
}

type Body = Record<string, unknown>;

/** For what servers disagree on: sends a request once more, in another form, when the answer shows that it must. */
const resending =
  (
    send: typeof fetch,
    isNeeded: (status: number, answer: string) => boolean,
    change: (body: Body) => Body,
  ): typeof fetch =>
  async (url, init) => {
    const response = await send(url, init);
    if (!isNeeded(response.status, await response.clone().text())) return response;
    return send(url, { ...init, body: JSON.stringify(change(JSON.parse(String(init?.body)))) });
  };

/** OpenAI's newer models refuse max_tokens, and many other servers know nothing else. */
const withNewerLimit = ({ max_tokens: most, ...body }: Body): Body =>
  most ? { ...body, max_completion_tokens: most } : body;

export const PROVIDERS: Record<ApiSettings["provider"], Provider> = {
  anthropic: {
    baseUrl: (given, env) =>
      (given || env.ANTHROPIC_BASE_URL || "https://api.anthropic.com").replace(/(?:\/v1)?\/*$/, "/v1"),
    origin: /^https:\/\/api\.anthropic\.com$/,
    needsKey: () => true,
    async connect(name, baseURL, apiKey, send) {
      const { createAnthropic } = await import("@ai-sdk/anthropic");
      // Given no key, the library would take the default one from the environment.
      return createAnthropic({ baseURL, apiKey: apiKey ?? "", fetch: send })(name);
    },
    // Left to itself, the library would force a tool call on any model that is newer than its list.
    options: () => ({ anthropic: { structuredOutputMode: "outputFormat" } }),
  },

  openai: {
    baseUrl: (given = OPENAI) => given.replace(/\/+$/, "") + (new URL(given).pathname === "/" ? "/v1" : ""),
    origin: /^https:\/\/(?:\w+\.)?api\.openai\.com$/,
    needsKey: (baseUrl) => baseUrl === OPENAI,
    async connect(name, baseURL, apiKey, send) {
      const { createOpenAICompatible } = await import("@ai-sdk/openai-compatible");
      return createOpenAICompatible({
        name: "openai",
        baseURL,
        apiKey,
        fetch: resending(
          send,
          (status, answer) => status === 400 && answer.includes("max_completion_tokens"),
          withNewerLimit,
        ),
        supportsStructuredOutputs: true,
        transformRequestBody: baseURL === OPENAI ? withNewerLimit : undefined,
      })(name);
    },
  },

  ollama: {
    baseUrl: (given = "http://127.0.0.1:11434") => given.replace(/(?:\/v1|\/api)?\/*$/, "/api"),
    origin: /^https:\/\/ollama\.com$|^http:\/\/(?:127\.0\.0\.1|localhost):11434$/,
    needsKey: () => false,
    async connect(name, baseURL, apiKey, send) {
      const { createOllama } = await import("ollama-ai-provider-v2");
      const headers = apiKey ? { authorization: `Bearer ${apiKey}` } : undefined;
      // The library turns thinking off, which is faster. Some models then say nothing at all.
      const isEmpty = (_: number, answer: string): boolean => valueAt(parseJson(answer), ["message", "content"]) === "";
      return createOllama({ baseURL, headers, fetch: resending(send, isEmpty, ({ think: _, ...body }) => body) })(name);
    },
    // Ollama cuts a prompt that is longer than its window without a word, and reads the limit on output only from here.
    options({ inputTokens, maxTokens }) {
      const window = Math.ceil((TOKEN_MARGIN * inputTokens + maxTokens) / WINDOW_STEP) * WINDOW_STEP;
      return { ollama: { options: { num_ctx: window, num_predict: maxTokens, temperature: 0 } } };
    },
  },
};
