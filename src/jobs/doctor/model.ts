import { Fault } from "../../base/errors.ts";
import { isClient, type ModelSettings } from "../../config/model.ts";
import type { Config } from "../../config/schema.ts";
import { openModel } from "../../model/client.ts";
import { UnusableAnswer } from "../../model/faults.ts";
import { commandNeededFor } from "../../model/headless/program.ts";
import { CLAIMS, questionOf } from "../review/find/question.ts";
import { type Check, fail, fromMessage, pass, warn } from "./check.ts";

/** Invented, so that nothing of the user's is sent. */
const TRIAL = "# Messages\n## #office, 2026-01-05 Monday\n09:00 Ada: The office opens at nine from now on.";

/** A timer has a short PATH. */
function timerChecks(settings: ModelSettings, searchPath: string | undefined): Check[] {
  const command = isClient(settings) && !settings.command && commandNeededFor(settings.provider, searchPath);
  return command
    ? [fail("model", `A timer would not find ${command}.`, `Set model.command to ${JSON.stringify(command)}.`)]
    : [];
}

/** Asks the configured model one small question. */
export async function modelChecks({ model: settings, env, secrets }: Config): Promise<Check[]> {
  if (!settings) return [];
  const model = openModel(settings, { env, secrets });
  try {
    await model.askForList(questionOf(TRIAL), CLAIMS);
    return [
      pass("model", `${model.name} answers. That took ${model.usage.inputTokens + model.usage.outputTokens} tokens.`),
      ...timerChecks(settings, env.PATH),
    ];
  } catch (error) {
    if (error instanceof UnusableAnswer)
      return [warn("model", error.message, "If the review says so too, try another model.")];
    if (error instanceof Fault) return [fromMessage(fail, "model", error.message)];
    throw error;
  }
}
