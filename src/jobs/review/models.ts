import type { Redact } from "../../clean/redact.ts";
import type { Config, ModelSettings } from "../../config/schema.ts";
import type { AnswerCache } from "../../model/cache.ts";
import { type Model, openModel } from "../../model/client.ts";

/** `review.model` has no keys of its own for these. */
const DRAFTING = { provider: "anthropic", tokensPerRun: 200_000, timeoutSeconds: 40, deadlineSeconds: 300 } as const;

/** The model that finds, and the one that drafts. They are the same unless `review.model` is set. */
export function openModels(
  { model, review, env }: Pick<Config, "model" | "review" | "env">,
  redact: Redact,
  cache?: AnswerCache,
): { finder?: Model; drafter?: Model } {
  const finder = model && openModel(model, { env, redact, cache });
  if (!review.model) return { finder, drafter: finder };
  const settings: ModelSettings = {
    ...DRAFTING,
    name: review.model,
    baseUrl: review.baseUrl,
    apiKeyEnv: review.apiKeyEnv,
  };
  return { finder, drafter: openModel(settings, { env, redact, cache, key: "review.model" }) };
}
