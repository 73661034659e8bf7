/**
 * A company's proxy and certificate. Node's own `fetch` knows no proxy, and reads NODE_EXTRA_CA_CERTS only when it starts,
 * which is too early for `.env`.
 */

import fs from "node:fs";
import type { Agent, Dispatcher } from "undici";
import { causeOf } from "./errors.ts";
import { isLoopback, NetworkFault } from "./http.ts";
import { remember } from "./memo.ts";
import type { Env } from "./run-program.ts";

export const CERTIFICATES = "NODE_EXTRA_CA_CERTS";

/** Each is also read in lower case, which goes first. */
const PROXY_VARIABLES = ["HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY"];

export const NETWORK_VARIABLES = [
  ...PROXY_VARIABLES,
  ...PROXY_VARIABLES.map((name) => name.toLowerCase()),
  CERTIFICATES,
];

const settingOf = (env: Env, name: string): string => (env[name.toLowerCase()] || env[name] || "").trim();

/** An entry takes in its subdomains, and may name a port. */
function isExempt({ hostname, port, protocol }: URL, env: Env): boolean {
  const names = [hostname, `${hostname}:${port || (protocol === "https:" ? 443 : 80)}`];
  const entries = settingOf(env, "NO_PROXY")
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  return entries.some(
    (entry) => entry === "*" || names.some((name) => `.${name}`.endsWith(entry.replace(/^\*?\.?/, "."))),
  );
}

/** Plain HTTP to this machine, as to a local model, never goes through one. */
function proxyFor(url: URL, env: Env): string | undefined {
  const variable = url.protocol === "https:" ? "HTTPS_PROXY" : "HTTP_PROXY";
  const given = settingOf(env, variable);
  if (!given || isExempt(url, env) || (url.protocol === "http:" && isLoopback(url.hostname))) return undefined;
  const proxy = URL.parse(given.includes("://") ? given : `http://${given}`);
  if (proxy && /^https?:$/.test(proxy.protocol)) return proxy.href;
  throw new NetworkFault(`${variable} is not the address of an HTTP proxy. Write it as http://proxy.example:8080.`);
}

async function dispatcherFor(
  uri: string | undefined,
  file: string | undefined,
  options: Agent.Options,
): Promise<Dispatcher> {
  const [undici, { rootCertificates }] = await Promise.all([import("undici"), import("node:tls")]);
  const extra = await (file ? fs.promises.readFile(file, "utf8") : Promise.resolve("")).catch((error) => {
    throw new NetworkFault(`${CERTIFICATES} names ${file}: ${causeOf(error)}`);
  });
  const tls = extra ? { ca: [...rootCertificates, extra] } : {};
  return uri
    ? new undici.ProxyAgent({ ...options, uri, requestTls: tls, proxyTls: tls })
    : new undici.Agent({ ...options, connect: tls });
}

/** A `fetch` that goes by these variables. A redirect stays on the way that its first address took. */
export function fetchWith(env: Env, options?: Agent.Options): typeof fetch {
  const dispatchers = new Map<string | undefined, Promise<Dispatcher>>();
  const file = env[CERTIFICATES] === process.env[CERTIFICATES] ? undefined : env[CERTIFICATES];
  return async (address, init) => {
    const proxy = proxyFor(new URL(String(address)), env);
    if (!proxy && !file && !options) return fetch(address, init);
    const dispatcher = await remember(dispatchers, proxy, () => dispatcherFor(proxy, file, options ?? {}));
    return ((await import("undici")).fetch as unknown as typeof fetch)(address, { ...init, dispatcher } as RequestInit);
  };
}
