import { Fault } from "../../base/errors.ts";
import type { Redact } from "../../clean/redact.ts";
import type { Config } from "../../config/schema.ts";
import type { Model } from "../../model/client.ts";
import { UnusableAnswer } from "../../model/faults.ts";
import { CLAIMS, questionOf } from "../review/find/question.ts";
import { openModels } from "../review/models.ts";
import { type Check, fail, fromMessage, pass, warn } from "./check.ts";

/** Invented, so that nothing of the user's is sent. */
const TRIAL =
  "Message from Ada in #office on 2026-01-05: The office opens at nine now.\nLine of Office.md: The office opens at eight.";

async function tried(name: string, model: Model, ask: () => Promise<unknown>, failure: typeof fail): Promise<Check> {
  try {
    await ask();
    return pass(name, `${model.name} answers. That took ${model.usage.inputTokens + model.usage.outputTokens} tokens.`);
  } catch (error) {
    if (error instanceof UnusableAnswer)
      return warn(name, error.message, "If the review says so too, try another model.");
    if (error instanceof Fault) return fromMessage(failure, name, error.message);
    throw error;
  }
}

/** Asks each configured model one small question. Without the one that drafts, a template does, so that is only a warning. */
export async function modelChecks(config: Config, redact: Redact): Promise<Check[]> {
  const { finder, drafter } = openModels(config, redact);
  const greeting = { system: "Answer in one word.", text: "Hello.", maxTokens: 1000 };
  return Promise.all([
    ...(finder ? [tried("model", finder, () => finder.askForList(questionOf([TRIAL]), CLAIMS), fail)] : []),
    ...(drafter && drafter !== finder ? [tried("review.model", drafter, () => drafter.ask(greeting), warn)] : []),
  ]);
}
