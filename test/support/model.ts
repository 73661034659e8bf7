import { LLMock } from "@copilotkit/aimock";
import { onTestFinished } from "vitest";
import { sendJson, serve } from "./http.ts";

export const PROVIDERS = ["anthropic", "openai", "ollama"];
export const KEY = "dummy-model-key";

export const claims = (...facts) => ({ content: JSON.stringify({ facts }) });

/**
 * aimock, behind a relay that keeps each request as it was sent: aimock's own journal has them in OpenAI's shape.
 * `answer` is given the question's text, and gives one of aimock's responses. With `hangs`, no answer ever comes.
 */
export async function mockModel(answer = () => claims()) {
  const mock = new LLMock({ port: 0 });
  const self = { answer, requests: [], hangs: () => false, url: "" };
  let last = {};
  mock.on({ predicate: () => true }, (request) => {
    last = self.answer(String(request.messages.at(-1).content));
    return last;
  });
  const target = await mock.start();
  onTestFinished(() => mock.stop());
  self.url = await serve(async ({ url, headers }, body, response) => {
    self.requests.push({ path: url, headers, body: JSON.parse(body), text: body });
    if (self.hangs()) return;
    const answered = await fetch(target + url, {
      method: "POST",
      body,
      headers: { "content-type": "application/json" },
    });
    const retry = answered.status === 429 ? { "retry-after-ms": "1" } : {};
    // aimock leaves out why an answer of Ollama's ended, and what it took.
    const { finishReason = "stop", usage } = last;
    const ending = {
      done_reason: finishReason,
      prompt_eval_count: usage?.input_tokens,
      eval_count: usage?.output_tokens,
    };
    sendJson(response, { ...(await answered.json()), ...(url === "/api/chat" && ending) }, answered.status, retry);
  });
  return self;
}
