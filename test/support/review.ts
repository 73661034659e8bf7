import fs from "node:fs";
import { decide } from "../../src/jobs/review/decide.ts";
import { listFacts } from "../../src/jobs/review/facts.ts";
import { review } from "../../src/jobs/review/review.ts";
import { exportTeam } from "./export.ts";
import { claims, KEY, mockModel } from "./model.ts";
import { say } from "./slack.ts";
import { NOW, section } from "./team.ts";
import { withHomes } from "./transcripts.ts";

export const NOTE = "vault/Clients/Acme.md";
export const LINE = "Acme makes anvils. Acme pays by bank transfer. They are in Leeds.";
export const SAID = "Acme will not do a bank transfer, only cards.";
export const CLAIM = {
  subject: "Acme",
  quote: "will not do a bank transfer, only cards",
  old: "Acme pays by bank transfer",
  summary: "Acme pays only by cards.",
};
export const LOG = "ops/memory/feedback-log.jsonl";
export const outdated = ({ text }) => section(text, "Possibly outdated");

/** The agent `ops` with a note, a channel and a model that makes `CLAIM` whenever it is shown its message. */
export async function reviewed({ messages = [say(5, SAID)], files = {}, agent = {}, top = {}, model = {} } = {}) {
  const mock = await mockModel((question) => claims(...(question.includes(SAID) ? [CLAIM] : [])));
  const settings = { provider: "openai", name: "small", baseUrl: mock.url, apiKeyEnv: "MODEL_KEY", ...model };
  const ops = withHomes(
    exportTeam(messages, { files: { [NOTE]: LINE, ...files }, agent, top: { model: settings, ...top } }),
  );
  fs.appendFileSync(ops.at(".env"), `MODEL_KEY=${KEY}\n`);
  return {
    ...ops,
    mock,
    sent: () => mock.requests.map(({ text }) => text).join(),
    review: async (options) => review(await ops.config(), { now: NOW, ...options }),
    decide: async (options) => decide(await ops.config(), { accept: [], reject: [], now: NOW, ...options }),
    questions: () => mock.requests.map(({ body }) => body.messages.at(-1).content),
    async facts(query = {}) {
      const config = await ops.config();
      return (await listFacts(config, config.agents, { now: NOW, ...query })).facts;
    },
    stored: () => Object.values(ops.tree(".boot-payload")).join(),
  };
}

/** A model that makes each claim whenever it is shown its quotation in a message that it is to read. */
export const pointingAt =
  (...made) =>
  (question) => {
    const asked = question.split("# Messages")[1].replace(/^(?:↳ )?~.*/gm, "");
    return claims(...made.filter(({ quote }) => asked.includes(quote)));
  };

/** The same team after one review, in which the model made these claims. */
export async function withFacts(messages, made, options = {}) {
  const ops = await reviewed({ messages, ...options });
  ops.mock.answer = pointingAt(...made);
  return { ...ops, first: await ops.review() };
}

/** Without the ids of the facts that a model found. */
export const factsIn = ({ text }) => section(text, "Facts").replace(/ \[fa_\w+\]/g, "");
