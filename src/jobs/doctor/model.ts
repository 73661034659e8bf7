import { Fault } from "../../base/errors.ts";
import type { Redact } from "../../clean/redact.ts";
import type { Config } from "../../config/schema.ts";
import { openModel } from "../../model/client.ts";
import { UnusableAnswer } from "../../model/faults.ts";
import { CLAIMS, questionOf } from "../review/find/question.ts";
import { type Check, fail, fromMessage, pass, warn } from "./check.ts";

/** Invented, so that nothing of the user's is sent. */
const TRIAL =
  "Message from Ada in #office on 2026-01-05: The office opens at nine now.\nLine of Office.md: The office opens at eight.";

/** Asks the configured model one small question. */
export async function modelChecks({ model: settings, env }: Config, redact: Redact): Promise<Check[]> {
  if (!settings) return [];
  const model = openModel(settings, { env, redact });
  try {
    await model.askForList(questionOf([TRIAL]), CLAIMS);
    return [
      pass("model", `${model.name} answers. That took ${model.usage.inputTokens + model.usage.outputTokens} tokens.`),
    ];
  } catch (error) {
    if (error instanceof UnusableAnswer)
      return [warn("model", error.message, "If the review says so too, try another model.")];
    if (error instanceof Fault) return [fromMessage(fail, "model", error.message)];
    throw error;
  }
}
