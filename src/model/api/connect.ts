/** Asks a model through its provider's API. */

import type { Redact } from "../../clean/redact.ts";
import { type ApiSettings, defaultKeyEnv } from "../../config/model.ts";
import {
  type Connection,
  type Environment,
  type Limits,
  type Reply,
  type Request,
  withSchemaInWords,
} from "../connection.ts";
import { ModelUnavailable } from "../faults.ts";
import { faultOf, mayRefuseSchema } from "./errors.ts";
import { PROVIDERS, patientFetch } from "./providers.ts";

const RETRIES = 2;
const ENDINGS: Record<string, Reply["ending"]> = { length: "cut off", "content-filter": "declined" };

export function connectToApi(settings: ApiSettings, env: Environment, redact: Redact): Connection {
  const { name } = settings;
  const provider = PROVIDERS[settings.provider];
  const baseUrl = provider.baseUrl(settings.baseUrl, env);
  const isOwn = provider.origin.test(new URL(baseUrl).origin);
  const apiKeyEnv = settings.apiKeyEnv ?? (isOwn ? defaultKeyEnv(settings) : undefined);
  const apiKey = (apiKeyEnv && env[apiKeyEnv]?.trim()) || undefined;
  const fetch = patientFetch(env);
  let takesSchema = true;

  async function generate({ system, prompt, schema }: Request, limits: Limits): Promise<Reply> {
    const { generateText, jsonSchema, Output } = await import("ai");
    // The library would print its warnings on stdout, among our JSON.
    globalThis.AI_SDK_LOG_WARNINGS = false;
    const { text, finishReason, usage } = await generateText({
      model: await provider.connect(name, baseUrl, apiKey, fetch),
      system,
      prompt,
      // The schema is sent, and the answer comes back as text: `listIn` reads more of them than the library does.
      output: schema && {
        ...Output.text(),
        responseFormat: Output.object({ schema: jsonSchema(schema) }).responseFormat,
      },
      maxOutputTokens: limits.maxTokens,
      maxRetries: RETRIES,
      abortSignal: limits.timeout,
      providerOptions: provider.options?.(limits),
    });
    return { text, ending: ENDINGS[finishReason], inputTokens: usage.inputTokens, outputTokens: usage.outputTokens };
  }

  async function send(request: Request, limits: Limits): Promise<Reply> {
    try {
      return await generate(takesSchema ? request : withSchemaInWords(request), limits);
    } catch (error) {
      if (!(request.schema && takesSchema && mayRefuseSchema(error)))
        throw faultOf(error, { name, baseUrl, apiKeyEnv, prompt: request.prompt, redact });
      takesSchema = false;
      return send(request, limits);
    }
  }

  return {
    address: baseUrl,
    send,
    check() {
      if (apiKeyEnv && !apiKey && provider.needsKey(baseUrl))
        throw new ModelUnavailable(`${apiKeyEnv} is not set. Put it in the .env beside the config.`);
    },
  };
}
