/** The model that writes a wiki, from the config. */

import { UsageFault } from "../../base/errors.ts";
import { createRedact, type Redact } from "../../clean/redact.ts";
import type { Config } from "../../config/schema.ts";
import { openAnswerCache } from "../../model/cache.ts";
import { type Model, openModel } from "../../model/client.ts";
import { localFolder } from "./operation.ts";

const noModel = (
  file = "an agents.config.json, which `boot-payload init` writes",
): string => `No model is set. Put one in ${file}:
  "model": { "provider": "claude-code" }
The provider can also be "codex" or, with a "name", "anthropic", "ollama", or "openai" for any compatible server.
Or let an agent do the writing: start it in the wiki's folder, and have it follow SCHEMA.md.`;

/** Each call gives a client with all of `tokensPerRun`. A build has no deadline, as it can be stopped and resumed at any time. */
export function modelFor(config: Config | undefined, root: string): { model: Model; redact: Redact } {
  if (!config?.model) throw new UsageFault(noModel(config?.file));
  const redact = createRedact(config.secrets);
  const settings = { ...config.model, deadlineSeconds: Number.POSITIVE_INFINITY };
  return { redact, model: openModel(settings, { ...config, cache: openAnswerCache(localFolder(root)) }) };
}
