/** `MODEL_PROVIDER=… npm run bench:model`. docs/figures.md has the method and the other variables. */
import fs from "node:fs";
import { expect, test } from "vitest";
import { OWN_FIRM, readFirm, score } from "./firm.ts";

const {
  MODEL_PROVIDER: provider,
  MODEL_NAME: name,
  MODEL_URL: baseUrl,
  MODEL_KEY,
  FIRM,
  EVERY_DAYS,
  PAYLOAD,
} = process.env;
const patience = { tokensPerRun: 1_000_000, timeoutSeconds: 3600, deadlineSeconds: 7200 };
const model = provider && { provider, name, baseUrl, apiKeyEnv: MODEL_KEY && "MODEL_KEY", ...patience };

const share = (part: number, whole: number) =>
  `${part} of ${whole}${whole > 0 ? ` (${Math.round((100 * part) / whole)}%)` : ""}`;

test("the review on a labelled firm", { timeout: 8_000_000 }, async () => {
  const result = await score(readFirm(FIRM ?? OWN_FIRM), model, Number(EVERY_DAYS ?? Infinity));
  const { wanted, missed, changes, withTheirLine, lookAlikes, keptLookAlikes, facts, unlabelled, usage } = result;
  const lines = [
    `Facts in the payload after 60 days: ${share(wanted.length - missed.length, wanted.length)}`,
    `Changes that stand with their note's line: ${share(withTheirLine.length, changes.length)}`,
    `Look-alikes that stand as facts: ${share(keptLookAlikes.length, lookAlikes.length)}`,
    `Standing facts that no label covers: ${share(unlabelled.length, facts.length)}`,
    `Sent ${usage.inputTokens} tokens for ${result.chatTokens} of chat (${(usage.inputTokens / result.chatTokens).toFixed(1)} to 1) in ${usage.requests} requests. Received ${usage.outputTokens}. Claims dropped: ${usage.dropped}.`,
    ...(model
      ? missed.map(({ message, words }) => `Missed ${message}: ${words}`)
      : ["Set MODEL_PROVIDER to measure a model."]),
    ...keptLookAlikes.map(({ message, why, words }) => `Kept ${message} (${why}): ${words}`),
    ...unlabelled.map(({ subject, quote }) => `Unlabelled, on ${subject}: ${quote}`),
  ];
  process.stdout.write(`\n${lines.join("\n")}\n\n`);
  if (PAYLOAD) fs.writeFileSync(PAYLOAD, result.text);
  expect([result.faults, result.waiting], "not every message was read").toEqual([[], 0]);
});
