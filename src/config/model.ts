/** The `model` key of the config. */

import * as z from "zod";
import { variableName } from "./keys.ts";

export const CLIENT_NAMES = ["claude-code", "codex"] as const;
const API_NAMES = ["anthropic", "openai", "ollama"] as const;

export type ClientName = (typeof CLIENT_NAMES)[number];

export const TOKENS_PER_RUN = 200_000;

const seconds = z.number().positive().max(86_400);

const keys = z.strictObject({
  provider: z
    .enum([...CLIENT_NAMES, ...API_NAMES])
    .describe(
      "Your own client, `claude-code` or `codex`; or an API: `anthropic`, `ollama`, or `openai` for any compatible server. Without `model`, none is called.",
    ),
  name: z.string().min(1).optional().describe("The model. An API needs it; a client has a default of its own."),
  command: z
    .string()
    .min(1)
    .optional()
    .describe("A client's program. Default: `claude` or `codex`, on the PATH or where installers put it."),
  baseUrl: z
    .url({ protocol: /^https?$/ })
    .optional()
    .describe("Default: the provider's API or, for Ollama, `http://127.0.0.1:11434`."),
  apiKeyEnv: variableName
    .optional()
    .describe(
      "The variable that holds the key. Default: `ANTHROPIC_API_KEY`, `OPENAI_API_KEY` or `OLLAMA_API_KEY`, at the provider's own address only.",
    ),
  tokensPerRun: z.int().positive().default(TOKENS_PER_RUN).describe("The most tokens that one run sends and receives."),
  timeoutSeconds: seconds.default(600).describe("For one question, with its retries."),
  deadlineSeconds: seconds.default(600).describe("After this, a review asks no further question."),
});

export type ModelSettings = z.output<typeof keys>;
export type ClientSettings = ModelSettings & { provider: ClientName };
export type ApiSettings = ModelSettings & { provider: (typeof API_NAMES)[number]; name: string };

export const isClient = (settings: ModelSettings): settings is ClientSettings =>
  CLIENT_NAMES.some((name) => name === settings.provider);

export const modelSchema = keys.superRefine((settings, context) => {
  const { provider, name } = settings;
  const refuse = (key: keyof ModelSettings, message: string): void =>
    context.addIssue({ code: "custom", path: [key], message });
  if (!isClient(settings) && name === undefined) refuse("name", `expected the model's name, as ${provider} knows it`);
  for (const key of isClient(settings) ? (["baseUrl", "apiKeyEnv"] as const) : (["command"] as const))
    if (settings[key] !== undefined) refuse(key, `expected none, as it has no meaning for ${provider}`);
});

/** The variable that a provider's key is in by custom. That key goes only to the provider's own address. */
export const defaultKeyEnv = ({ provider }: ModelSettings): string => `${provider.toUpperCase()}_API_KEY`;
