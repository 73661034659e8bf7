/** The part of `fetch` that Slack's client uses. Loading and warming up Node's own would add up to a fifth of a second to each compile. */

import type { IncomingMessage } from "node:http";
import { gunzipSync } from "node:zlib";
import type { FetchFunction } from "@slack/web-api";
import { oncePerOptions } from "../../base/memo.ts";
import { pauseTuning } from "../../base/v8-flags.ts";

const moduleFor = oncePerOptions((protocol: string) => {
  const resumeTuning = pauseTuning();
  const http = protocol === "https:" ? process.getBuiltinModule("node:https") : process.getBuiltinModule("node:http");
  resumeTuning();
  return http;
});

/** It follows no redirect, and takes no upload. `signal` also ends the reading of the answer. */
export const request: FetchFunction = async (url, { method, headers, body, signal } = {}) => {
  const http = moduleFor(new URL(url).protocol);
  const response = await new Promise<IncomingMessage>((resolve, reject) =>
    http
      .request(url, { method, signal, headers: { ...headers, "accept-encoding": "gzip" } }, resolve)
      .on("error", reject)
      .end(body),
  );
  const sent = Buffer.concat(await response.toArray());
  const bytes = response.headers["content-encoding"] === "gzip" && sent.length > 0 ? gunzipSync(sent) : sent;
  const { statusCode: status = 0, statusMessage: statusText = "" } = response;
  const fields = new Map(Object.entries(response.headers).map(([name, value]) => [name, String(value)]));
  const text = async (): Promise<string> => new TextDecoder().decode(bytes);
  return {
    url: String(url),
    ok: status >= 200 && status < 300,
    status,
    statusText,
    headers: { get: (name) => fields.get(name.toLowerCase()) ?? null, entries: () => fields.entries() },
    text,
    json: async () => JSON.parse(await text()),
    arrayBuffer: async () => new Uint8Array(bytes).buffer,
  };
};
