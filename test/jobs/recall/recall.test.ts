import fc from "fast-check";
import { countTokens } from "gpt-tokenizer/encoding/o200k_base";
import { expect, test } from "vitest";
import { knowledgeOf } from "../../support/recall.ts";
import { say, slackTeam } from "../../support/slack.ts";
import { entry, jsonl, manyNotes, NOW_ISO, team } from "../../support/team.ts";

test("it finds what the budget and the windows left out, with no Slack call, and nothing forbidden", async () => {
  const key = `ghp_${"a1B2".repeat(9)}`;
  const files = {
    ...manyNotes(30),
    "vault/Kiln.md": `# Studio\n## Firing\nThe kiln is rented. Key ${key}.`,
    "vault/Wages.md": "---\nprivate: true\n---\nThe kiln wages.",
    "ops/memory/2025-01-05.md": "Fired the kilns.",
    "ops/memory/feedback-log.jsonl": jsonl(
      entry("a", "We bought it.", { ts: "2025-02-01", replaces: "kiln is rented" }),
    ),
    "sales/memory/MEMORY.md": "The kiln of another agent.",
  };
  const ops = await slackTeam([say(900, "Kiln delivered @./x")], {
    files,
    top: { agents: { sales: { workspace: "sales" } } },
  });
  await ops.compile();
  ops.slack.calls = [];
  const { stdout } = await ops.cli(["recall", "--agent", "ops", "--now", NOW_ISO, "kiln"]);
  expect(stdout).toContain(
    "### Kiln.md\n#### Firing\nThe kiln is rented. [SUPERSEDED by feedback a: We bought it.] Key [REDACTED:github].",
  );
  expect(stdout).toContain("### memory/2025-01-05.md\nFired the kilns.");
  expect(stdout).toMatch(/### Slack #ops \(external\)\n2026-02-03 00:00 \w+.*: Kiln delivered ＠\.\/x/);
  expect(stdout).not.toMatch(/wages|another agent/);
  expect(ops.slack.calls).toEqual([]);
});

test("no answer is over its budget, passages are whole, and the rest is counted", async () => {
  const files = manyNotes(40);
  const knowledge = await knowledgeOf(team(files));
  const all = Object.values(files).join("\n\n").split("\n\n");
  const property = fc.property(fc.integer({ min: 40, max: 5000 }), (budget) => {
    const { text, passages, more } = knowledge.recall("harbor ledger", budget);
    expect(countTokens(text)).toBeLessThanOrEqual(budget);
    for (const passage of passages) expect(all).toContain(passage.text);
    expect(more + passages.filter((passage) => /harbor|ledger/.test(passage.text)).length).toBe(
      all.filter((paragraph) => /harbor|ledger/.test(paragraph)).length,
    );
  });
  fc.assert(property, { numRuns: 30 });
});

test.each([
  ["what did she name the puppies", "Biscuit, after the stain."],
  ["boiler warranty", "It ends in May."],
  ["会议延期", "下周的会议已经延期到周五。"],
  ["cafe", "The café shuts at five."],
])("%s finds its passage by a neighbour, a heading or its script", async (query, passage) => {
  const files = {
    ...manyNotes(20),
    "vault/Chat.md":
      "Nice weather.\n\nHow are you?\n\nFine.\n\nAnd what did you name the puppy?\n\nBiscuit, after the stain.",
    "vault/Boiler.md": "## Service\nYearly.\n\nBy Bo.\n\nIn spring.\n## Warranty\nIt ends in May.",
    "vault/Misc.md": "下周的会议已经延期到周五。\n\n今天天气很好。\n\nThe café shuts at five.",
  };
  expect(
    (await knowledgeOf(team(files)))
      .recall(query)
      .passages.slice(0, 3)
      .map(({ text }) => text),
  ).toContain(passage);
});
