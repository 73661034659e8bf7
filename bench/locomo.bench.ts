/** `LOCOMO=…/locomo10.json npm run bench:recall`. docs/figures.md has the method. */

import { expect, test } from "vitest";
import { gatherKnowledge } from "../src/jobs/recall/knowledge.ts";
import { exportFiles } from "../test/support/export.ts";
import { team } from "../test/support/team.ts";
import { conversationsOf, letters, messagesOf, sessionsOf } from "./locomo.ts";

const BUDGET = 2000;
/** Its questions are about things that nobody said. */
const ADVERSARIAL = 5;

const FORMS = {
  "As daily notes": (sessions) => {
    const files = {};
    for (const { time, turns } of sessions) {
      const file = `ops/memory/${new Date(time).toISOString().slice(0, 10)}.md`;
      files[file] = (files[file] ?? "") + turns.map(({ speaker, text }) => `${speaker}: ${text}\n\n`).join("");
    }
    return team(files);
  },
  "As Slack messages": (sessions) => {
    const messages = messagesOf(sessions);
    return team(exportFiles({ chat: messages }), { slack: { channels: ["chat"] } }, { slack: { export: "export" } });
  },
};

test.each(Object.keys(FORMS))("%s", async (form) => {
  const results = [];
  for (const sample of conversationsOf()) {
    const sessions = sessionsOf(sample);
    const texts = new Map(sessions.flatMap(({ turns }) => turns.map(({ id, text }) => [id, letters(text)])));
    const config = await FORMS[form](sessions).config();
    const knowledge = await gatherKnowledge(config, config.agents[0], sessions.at(-1).time + 86_400_000);
    for (const { question, evidence, category } of sample.qa) {
      const wanted = evidence.flatMap((ids) => ids.split(/[;, ]+/)).flatMap((id) => texts.get(id) ?? []);
      if (category === ADVERSARIAL || wanted.length === 0) continue;
      const { text, tokens, matched } = knowledge.recall(question, BUDGET);
      expect(tokens).toBeLessThanOrEqual(BUDGET);
      const given = letters(text);
      results.push({
        found: wanted.filter((turn) => given.includes(turn)).length / wanted.length,
        tokens,
        unmatched: Number(!matched),
      });
    }
  }
  const mean = (key) => results.reduce((sum, result) => sum + result[key], 0) / results.length;
  process.stdout.write(
    `| ${form} | ${results.length} questions | ${(100 * mean("found")).toFixed(1)}% of the evidence | ${Math.round(mean("tokens"))} tokens | ${(100 * mean("unmatched")).toFixed(1)}% called no match |\n`,
  );
});
