import { expect, test } from "vitest";
import { OWN_CASES, readCases, score } from "../../../bench/labelled.ts";
import { claims, mockModel } from "../../support/model.ts";

test("the benchmark counts a model's right and wrong findings, and its tokens", async () => {
  const cases = readCases(OWN_CASES);
  const picked = [...cases.filter(({ outdated }) => outdated).slice(0, 3), cases.find(({ outdated }) => !outdated)];
  const mock = await mockModel((question) =>
    claims(
      ...picked
        .filter(({ message }) => question.includes(message))
        .map(({ message, line }) => ({ quote: message, old: line, summary: "" })),
    ),
  );
  const { byModel, reviewed } = await score(cases, { provider: "ollama", name: "small", baseUrl: mock.url });
  expect([byModel, reviewed.model.inputTokens > 1000]).toEqual([{ right: 3, all: 4 }, true]);
});
