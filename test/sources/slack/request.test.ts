import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { request } from "../../../src/sources/slack/request.ts";
import { serve } from "../../support/http.ts";

test("a body goes out with its length in bytes, and a compressed answer is read", async () => {
  const url = await serve((incoming, body, response) => {
    const { "accept-encoding": encoding, "content-length": length } = incoming.headers;
    response.writeHead(200, { "Content-Encoding": encoding }).end(gzipSync(JSON.stringify({ body, length })));
  });
  const response = await request(url, { method: "POST", body: "Größe" });
  expect(await response.json()).toEqual({ body: "Größe", length: "7" });
});

test("an answer with no body keeps its status and headers, and a redirect is not followed", async () => {
  const url = await serve((_request, _body, response) =>
    response.writeHead(302, { Location: "/elsewhere", "Content-Encoding": "gzip" }).end(),
  );
  const { ok, status, headers } = await request(url);
  expect([ok, status, headers.get("Location"), headers.get("retry-after")]).toEqual([false, 302, "/elsewhere", null]);
});

test.each([
  ["stalls", (_, call) => call.abort()],
  ["is cut off", (response) => response.destroy()],
])("an answer that %s halfway is a failure", async (_, end) => {
  const call = new AbortController();
  const url = await serve((_request, _body, response) =>
    response.write('{"ok":', () => setImmediate(() => setImmediate(end, response, call))),
  );
  await expect(request(url, { signal: call.signal })).rejects.toThrow(/aborted/);
});
