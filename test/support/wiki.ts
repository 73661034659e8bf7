import fs from "node:fs";
import { clockAt } from "../../src/base/time/clock.ts";
import { ask } from "../../src/jobs/wiki/ask/ask.ts";
import { saveAnswer } from "../../src/jobs/wiki/ask/save.ts";
import { build } from "../../src/jobs/wiki/build/build.ts";
import { approve, findDraft, listDrafts, reject } from "../../src/jobs/wiki/drafts.ts";
import { initWiki } from "../../src/jobs/wiki/init.ts";
import { lint } from "../../src/jobs/wiki/lint.ts";
import { modelFor } from "../../src/jobs/wiki/model.ts";
import { operate } from "../../src/jobs/wiki/operation.ts";
import { readVault } from "../../src/jobs/wiki/pages.ts";
import { KEY, mockModel } from "./model.ts";
import { NOW, team } from "./team.ts";

const DATE = "2026-03-12";

export const listing = (...claims) => ({ content: JSON.stringify({ claims }) });

/** A claim for each line such as "Kiln: The kiln is hot.", quoted truly. */
export const claimsIn = (text: string) =>
  [...text.matchAll(/^(?!Source:|Subjects that)([^:\n]{1,40}): (.+)$/gm)].map(([, subject, claim]) => ({
    subject,
    claim,
    quote: claim,
  }));

/**
 * A wiki in `w/`, with these files in its `raw/`, and a mock model. `answers` has a function for each kind of question.
 * By default the model lists the claims of `claimsIn`, and its prose is unusable.
 */
export async function wikiTeam(raw = {}, { provider = "openai", model = {}, agent = {} } = {}) {
  const answers = {
    claims: (text) => listing(...claimsIn(text)),
    prose: (_text) => ({ content: "As you wish." }),
    question: (_text) => listing(),
  };
  const kindOf = (text) =>
    text.startsWith("Source:") ? "claims" : text.startsWith("Question:") ? "question" : "prose";
  const asked = { claims: [], prose: [], question: [] };
  const mock = await mockModel((text) => {
    asked[kindOf(text)].push(text);
    return answers[kindOf(text)](text);
  });
  const settings = { provider, name: "mock", baseUrl: mock.url, apiKeyEnv: "MODEL_KEY", ...model };
  const home = team({ ".env": `MODEL_KEY=${KEY}` }, agent, { model: settings });
  const root = home.at("w");
  initWiki(root);
  const put = (files) =>
    home.write(Object.fromEntries(Object.entries(files).map(([name, text]) => [`w/${name}`, text])));
  put(Object.fromEntries(Object.entries(raw).map(([name, text]) => [`raw/${name}`, text])));
  const run = (name, work) => operate(root, { name }, work);
  const said = [];
  return {
    ...home,
    root,
    mock,
    answers,
    asked,
    said,
    put,
    run,
    page: (name) => home.read(`w/wiki/${name}.md`),
    remove: (file) => fs.rmSync(home.at(`w/${file}`)),
    /** All files but the local state. */
    files: () =>
      Object.fromEntries(Object.entries(home.tree("w")).filter(([file]) => !file.includes("/.boot-payload/"))),
    drafts: () => listDrafts(root).map(({ action, page }) => `${action} ${page}`),
    findings: () => lint(readVault(root)).map(({ rule, path }) => `${rule} ${path}`),
    async build(options = {}) {
      const client = modelFor(await home.config(), root);
      return run("build", (operation) =>
        build(operation, { ...client, date: DATE, say: (line) => said.push(line), ...options }),
      );
    },
    approve: (page?) =>
      run("approve", (operation) =>
        approve(operation, page ? [findDraft(listDrafts(root), page)] : listDrafts(root), DATE, Boolean(page)),
      ),
    reject: (page, reason?) =>
      run("reject", (operation) => reject(operation, findDraft(listDrafts(root), page), reason, DATE)),
    ask: async (question) => ask(root, question, modelFor(await home.config(), root).model, clockAt(NOW, "UTC")),
    save: (answer) => run("ask --save", (operation) => saveAnswer(operation, answer)),
  };
}

export const KILN =
  "# Kiln notes\n\nKiln: The kiln reaches 1,240 degrees.\nKiln: Ada built the kiln from old bricks.\nAda: Ada runs the workshop.\n";
export const GLAZE = "Glaze: The glaze dries for two days.\n";

export const bodyOf = (page: string): string => page.replace(/^---\n[\s\S]*?\n---\n/, "");
