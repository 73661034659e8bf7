/** `MODEL_PROVIDER=… MODEL_NAME=… npm run bench:model`. docs/review.md has the method and the other variables. */
import { expect, test } from "vitest";
import { beamCases } from "./beam.ts";
import { OWN_CASES, readCases, score } from "./labelled.ts";

const { MODEL_PROVIDER: provider, MODEL_NAME: name, MODEL_URL: baseUrl, BEAM_DIR, LABELLED, VAULT } = process.env;
const patience = { tokensPerRun: 1_000_000, timeoutSeconds: 600, deadlineSeconds: 7200 };
const model = name ? { provider, name, baseUrl, apiKeyEnv: "MODEL_KEY", ...patience } : undefined;

const share = (part: number, whole: number) =>
  `${part} of ${whole}${whole > 0 ? ` (${Math.round((100 * part) / whole)}%)` : ""}`;

test("the review on labelled cases", { timeout: 8_000_000 }, async () => {
  const cases = BEAM_DIR ? beamCases() : readCases(LABELLED ?? OWN_CASES);
  const { outdated, sent, byValues, byModel, byBoth, reviewed } = await score(cases, model, VAULT);
  const finders = Object.entries({ "Values, with no model": byValues, [name]: byModel, Both: byBoth }).filter(
    ([, tally]) => tally,
  );
  const usage = reviewed?.model;
  const lines = [
    `${cases.length} cases. The outdated note is among the lines to send for ${share(sent, outdated)}.`,
    "",
    "| Found by | Recall | Precision |",
    "|---|---|---|",
    ...finders.map(([finder, { right, all }]) => `| ${finder} | ${share(right, outdated)} | ${share(right, all)} |`),
    "",
    usage
      ? `Tokens: ${usage.inputTokens} in and ${usage.outputTokens} out, in ${usage.requests} requests. Claims dropped: ${usage.dropped}.`
      : "Set MODEL_PROVIDER and MODEL_NAME to measure a model.",
  ];
  process.stdout.write(`\n${lines.join("\n")}\n\n`);
  expect([reviewed?.faults ?? [], usage?.waiting ?? 0], "not every case was asked about").toEqual([[], 0]);
});
