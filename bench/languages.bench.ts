/** `XQUAD=…/xquad npm run bench:languages`. docs/figures.md has the method. */

import fs from "node:fs";
import path from "node:path";
import { test } from "vitest";
import { knowledgeOf } from "../test/support/recall.ts";
import { team } from "../test/support/team.ts";

const BUDGET = 1000;

function paragraphsIn(language: string) {
  if (!process.env.XQUAD) throw new Error("Set XQUAD to a checkout of github.com/google-deepmind/xquad.");
  const { data } = JSON.parse(fs.readFileSync(path.join(process.env.XQUAD, `xquad.${language}.json`), "utf8"));
  return data.flatMap(({ paragraphs }) => paragraphs);
}

test.each(["en", "de", "es", "ro", "tr", "ru", "el", "ar", "hi", "vi", "zh"])("%s", async (language) => {
  // The names have no word that a question could match.
  const notes = paragraphsIn(language).map((paragraph, n) => ({ ...paragraph, name: `n${n}x${n}.md` }));
  const knowledge = await knowledgeOf(team(Object.fromEntries(notes.map((one) => [`vault/${one.name}`, one.context]))));
  const results = notes.flatMap(({ name, qas }) =>
    qas.map(({ question }) => {
      const { passages, matched } = knowledge.recall(question, BUDGET);
      return { isFirst: passages[0]?.citation === name, isUnmatched: !matched };
    }),
  );
  const share = (key) => `${((100 * results.filter((result) => result[key]).length) / results.length).toFixed(1)}%`;
  process.stdout.write(`| ${language} | ${share("isFirst")} first | ${share("isUnmatched")} called no match |\n`);
});
