import { expect, test } from "vitest";
import { OWN_FIRM, readFirm, score } from "../../../bench/firm.ts";
import { mockModel } from "../../support/model.ts";
import { pointingAt } from "../../support/review.ts";

test("the benchmark counts the facts that a model finds, and the look-alikes that it falls for", async () => {
  const firm = readFirm(OWN_FIRM);
  const [lookAlike] = firm.labels.filter(({ kind }) => kind === "look-alike");
  const facts = firm.labels.filter(({ kind }) => kind !== "look-alike");
  const textOf = ({ message }) => firm.chat.find(({ id }) => id === message).text.replace(/\s+/g, " ");
  const mock = await mockModel(
    pointingAt(...[...facts, lookAlike].map((one) => ({ quote: textOf(one), old: one.old }))),
  );
  const result = await score(firm, { provider: "ollama", name: "small", baseUrl: mock.url });
  expect([facts.length, firm.labels.length]).toEqual([40, 80]);
  expect(result).toMatchObject({ missed: [], keptLookAlikes: [lookAlike], unlabelled: [], waiting: 0 });
  expect(result.usage.inputTokens).toBeLessThan(3 * result.chatTokens);
});
