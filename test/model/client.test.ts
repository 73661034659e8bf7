import { Agent, getGlobalDispatcher, setGlobalDispatcher } from "undici";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as z from "zod";
import { listIn } from "../../src/model/answer.ts";
import { openAnswerCache } from "../../src/model/cache.ts";
import { openModel } from "../../src/model/client.ts";
import { ModelUnavailable, OverLimit, UnusableAnswer } from "../../src/model/faults.ts";
import { sendJson, serve } from "../support/http.ts";
import { claims, KEY, mockModel, PROVIDERS } from "../support/model.ts";
import { eventually, prose, scratch } from "../support/team.ts";

const SCHEMA = { name: "findings", entry: z.object({ quote: z.string() }) };
const QUESTION = { system: "Find.", text: "Some text.", maxTokens: 500 };

function modelAt(provider, baseUrl, { cache, env = { KEY }, ...more } = {}) {
  const settings = {
    provider,
    name: "small",
    baseUrl,
    apiKeyEnv: "KEY",
    tokensPerRun: 10_000,
    timeoutSeconds: 60,
    deadlineSeconds: 60,
    ...more,
  };
  return openModel(settings, { env, secrets: [KEY], cache });
}

const capOf = ({ body }) => body.max_tokens ?? body.options.num_predict;

const schema = expect.objectContaining({ required: ["findings"], additionalProperties: false });
const messages = [
  { role: "system", content: "Find." },
  { role: "user", content: "The key is [REDACTED:configured]." },
];
const REQUESTS = {
  anthropic: {
    path: "/v1/messages",
    headers: { "x-api-key": KEY },
    body: {
      max_tokens: 500,
      system: [{ text: "Find." }],
      messages: [{ content: [{ text: messages[1].content }] }],
      output_config: { format: { schema } },
    },
  },
  openai: {
    path: "/v1/chat/completions",
    headers: { authorization: `Bearer ${KEY}` },
    body: { max_tokens: 500, messages, response_format: { type: "json_schema", json_schema: { schema } } },
  },
  ollama: {
    path: "/api/chat",
    body: { messages, format: schema, stream: false, options: { num_ctx: 16_384, num_predict: 500 } },
  },
};

describe.each(PROVIDERS)("%s", (provider) => {
  test.each(["", "/v1/"])(
    "at a URL that ends in %j, it is sent the schema, a cap on output, and no secret",
    async (end) => {
      const mock = await mockModel(() => ({
        ...claims({ quote: "a" }),
        usage: { prompt_tokens: 70, completion_tokens: 9, input_tokens: 70, output_tokens: 9 },
      }));
      const model = modelAt(provider, mock.url + end);
      expect(await model.askForList({ ...QUESTION, text: `The key is ${KEY}.` }, SCHEMA)).toEqual([{ quote: "a" }]);
      expect(mock.requests).toMatchObject([
        { ...REQUESTS[provider], body: { ...REQUESTS[provider].body, model: "small" } },
      ]);
      expect(model.usage).toEqual({ inputTokens: 70, outputTokens: 9, requests: 1, cached: 0 });
    },
  );

  test("a cut-off answer fails though it is good JSON, as does broken JSON, and only a good answer is cached", async () => {
    const answers = [
      { ...claims(), finishReason: "length", usage: { input_tokens: 9, output_tokens: 4, completion_tokens: 4 } },
      { content: '{"findings": [{"quote": ' },
      { content: `\`\`\`json\n${claims().content}\n\`\`\`` },
    ];
    const mock = await mockModel(() => answers.shift());
    const cache = openAnswerCache(scratch());
    const ask = (text = "One.") => modelAt(provider, mock.url, { cache }).askForList({ ...QUESTION, text }, SCHEMA);
    await expect(ask()).rejects.toThrow("was cut off");
    await expect(ask()).rejects.toThrow(UnusableAnswer);
    expect([await ask(), await ask(), mock.requests.length]).toEqual([[], [], 3]);
    answers.push(claims({ quote: "b" }));
    expect(await ask("Two.")).toEqual([{ quote: "b" }]);
  });

  test("a 429 is tried again twice, a 401 never, and the server's cause is given without the key", async () => {
    const statuses = [429, 429, 200, 429, 429, 429, 401];
    const mock = await mockModel(() => {
      const status = statuses.shift();
      return status === 200 ? claims() : { status, error: { message: `Bad key ${KEY}` } };
    });
    const ask = () => modelAt(provider, mock.url).askForList(QUESTION, SCHEMA);
    expect(await ask()).toEqual([]);
    await expect(ask()).rejects.toThrow(
      /answered HTTP 429: "Bad key \[REDACTED:configured\]"\. The next run tries again\.$/,
    );
    await expect(ask()).rejects.toThrow(/answered HTTP 401: "Bad key \[REDACTED:configured\]"\. Check KEY\.$/);
    expect(mock.requests).toHaveLength(7);
  });

  test("a model that spends its room on thinking gets more, from then on", async () => {
    const mock = await mockModel(() =>
      capOf(mock.requests.at(-1)) < 25_000
        ? { content: "<think>Hm", finishReason: "length", usage: { output_tokens: 500, completion_tokens: 500 } }
        : claims(),
    );
    const model = modelAt(provider, mock.url, { tokensPerRun: 100_000 });
    for (const text of ["One.", "Two."]) expect(await model.askForList({ ...QUESTION, text }, SCHEMA)).toEqual([]);
    expect(mock.requests.map(capOf)).toEqual([500, 25_500, 25_500]);
  });

  test("a server that refuses a schema is asked without one, from then on", async () => {
    const hasSchema = ({ body }) => Boolean(body.response_format ?? body.output_config ?? body.format);
    const mock = await mockModel(() =>
      hasSchema(mock.requests.at(-1)) ? { status: 400, error: { message: "This type is unavailable now" } } : claims(),
    );
    const model = modelAt(provider, mock.url);
    for (const text of ["One.", "Two."]) expect(await model.askForList({ ...QUESTION, text }, SCHEMA)).toEqual([]);
    expect([mock.requests.map(hasSchema), mock.requests[1].text.includes("findings")]).toEqual([
      [true, false, false],
      true,
    ]);
  });

  test("a server that never answers, sends a page or redirects is unavailable", async () => {
    const mock = await mockModel();
    mock.hangs = () => true;
    await expect(modelAt(provider, mock.url, { timeoutSeconds: 0.3 }).ask(QUESTION)).rejects.toThrow("within 0.3 s");
    const elsewhere = await mockModel();
    for (const reply of [
      (response) => response.end("<html>"),
      (response) => response.writeHead(307, { location: elsewhere.url }).end(),
    ]) {
      const url = await serve((_, __, response) => reply(response));
      await expect(modelAt(provider, url).ask(QUESTION)).rejects.toThrow(ModelUnavailable);
    }
    expect(elsewhere.requests).toEqual([]);
  });
});

test("no request can take a run past its cap, though the server reports no tokens", async () => {
  const mock = await mockModel(() => ({ content: prose(1, 100), usage: { input_tokens: 0, output_tokens: 0 } }));
  const model = modelAt("anthropic", mock.url, { tokensPerRun: 1100 });
  const ask = (seed) => model.ask({ ...QUESTION, text: prose(seed, 250) });
  await ask(1);
  const left = model.tokensLeft();
  await ask(2);
  expect(mock.requests[1].body.max_tokens).toBeLessThan(left - 250);
  await expect(ask(3)).rejects.toThrow(OverLimit);
  expect([mock.requests.length, model.usage.inputTokens > 500]).toEqual([2, true]);
});

test("after the deadline, or without a key that is needed, nothing is sent", async () => {
  const mock = await mockModel();
  await expect(modelAt("anthropic", mock.url, { env: {} }).ask(QUESTION)).rejects.toThrow("KEY is not set");
  const model = modelAt("openai", mock.url, { env: {}, deadlineSeconds: 0.001 });
  await model.ask(QUESTION);
  await expect(model.ask(QUESTION)).rejects.toThrow("deadlineSeconds");
  expect(mock.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
});

test.each([
  ['Here you are:\n```\n{"findings": [{"quote": "a ``` b"}]}\n```\nDone.', [{ quote: "a ``` b" }]],
  ['Sure! {"results": [{"quote": "a", "more": 1}]} Anything else?', [{ quote: "a" }]],
  ['[{"quote": "a"}]', [{ quote: "a" }]],
  ['{"findings": [{"quote": 1}]}', undefined],
  ['{"quote": "a"}', undefined],
  ["I found nothing.", undefined],
])("the answer %j reads as %j", (answer, list) => {
  expect(listIn(answer, SCHEMA.entry)).toEqual(list);
});

test.each([
  ["openai", { status: 400, error: { message: "Use 'max_completion_tokens' instead." } }, "max_tokens"],
  ["ollama", { content: "" }, "think"],
])("%s is asked again in another form when its server needs that", async (provider, first, field) => {
  const answers = [first, { content: "Yes." }];
  const mock = await mockModel(() => answers.shift());
  expect(await modelAt(provider, mock.url).ask(QUESTION)).toBe("Yes.");
  expect(mock.requests.map(({ body }) => field in body)).toEqual([true, false]);
});

test("an account without credit is named as such", async () => {
  const mock = await mockModel(() => ({ status: 400, error: { message: "Your credit balance is too low." } }));
  await expect(modelAt("anthropic", mock.url).ask(QUESTION)).rejects.toThrow("out of credit");
});

test.each(PROVIDERS)("the default key of %s goes to no other server", async (provider) => {
  const variable = `${provider.toUpperCase()}_API_KEY`;
  vi.stubEnv(variable, KEY);
  onTestFinished(() => vi.unstubAllEnvs());
  const mock = await mockModel();
  await modelAt(provider, mock.url, { apiKeyEnv: undefined, env: { [variable]: KEY } }).askForList(QUESTION, SCHEMA);
  expect(mock.requests).toHaveLength(1);
  expect(JSON.stringify(mock.requests)).not.toContain(KEY);
});

test.each(["anthropic", "openai"])("at its own address, %s wants its default key", async (provider) => {
  const model = modelAt(provider, undefined, { apiKeyEnv: undefined, env: {}, tokensPerRun: 1 });
  await expect(model.askForList(QUESTION, SCHEMA)).rejects.toThrow(`${provider.toUpperCase()}_API_KEY is not set`);
});

test.each([
  [
    '{"error": "model \'small\' not found, try pulling it first"}',
    ": \"model 'small' not found, try pulling it first\".",
  ],
  ['{"detail": [{"msg": "Field required", "input": "Carl leaves"}]}', ': "Field required".'],
  ['{"message": "Cannot parse: Carl leaves on the first of June, he says"}', ': "Cannot parse: …".'],
  ["<html>Not found</html>", "."],
])("of the error %s, the cause is given as %s", async (body, cause) => {
  const url = await serve((_, __, response) => response.writeHead(404).end(body));
  const text = "Carl leaves on the first of June, he says";
  await expect(modelAt("openai", url).ask({ ...QUESTION, text })).rejects.toThrow(`HTTP 404${cause} Check`);
});

test("the limit that Node puts on waiting for headers does not apply", async () => {
  const usual = getGlobalDispatcher();
  setGlobalDispatcher(new Agent({ headersTimeout: 1 }));
  onTestFinished(() => setGlobalDispatcher(usual));
  const waiting = [];
  const url = await serve((_, __, response) => waiting.push(response));
  const answer = modelAt("openai", url).ask(QUESTION);
  await eventually(() => waiting.length).toBe(1);
  await expect(fetch(url)).rejects.toMatchObject({ cause: { code: "UND_ERR_HEADERS_TIMEOUT" } });
  sendJson(waiting[0], { choices: [{ index: 0, message: { content: "Yes." }, finish_reason: "stop" }] });
  expect(await answer).toBe("Yes.");
});

test("a server whose window is too small for the cap on output gets a lower one, from then on", async () => {
  const refusal = { status: 400, error: { message: "max_tokens is too large: at most 4096" } };
  const mock = await mockModel(() => (capOf(mock.requests.at(-1)) > 4096 ? refusal : { content: "Yes." }));
  const model = modelAt("openai", mock.url);
  for (const text of ["One.", "Two."]) await model.ask({ ...QUESTION, text, maxTokens: 6000 });
  expect(mock.requests.map(capOf)).toEqual([6000, 1500, 1500]);
});

test("thinking without its opening tag is no part of the answer", async () => {
  const mock = await mockModel(() => ({
    content: `Is it {"findings": []}? No.</think>\n${claims({ quote: "a" }).content}`,
  }));
  expect(await modelAt("openai", mock.url).askForList(QUESTION, SCHEMA)).toEqual([{ quote: "a" }]);
});
