import { codeOf, Fault, messageOf, TooLarge } from "./errors.ts";

/** The variables for a proxy or a certificate are wrong. */
export class NetworkFault extends Fault {}

export const isLoopback = (host: string): boolean => /^(?:localhost|127\.[\d.]+|\[?::1\]?)$/.test(host);

export function isSafeForSecrets(address: string): boolean {
  const url = URL.parse(address);
  if (!url || url.username || url.password) return false;
  return url.protocol === "https:" || (url.protocol === "http:" && isLoopback(url.hostname));
}

/** The size that a server states is not trusted, and says nothing of what a compressed body unpacks to. */
export function limitedTo(megabytes: number, response: Response, advice: string): Response {
  let size = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(part, stream) {
      size += part.length;
      if (size > megabytes * 1024 * 1024) throw new TooLarge(`it is over ${megabytes} MB. ${advice}`);
      stream.enqueue(part);
    },
  });
  return response.body ? new Response(response.body.pipeThrough(counter), response) : response;
}

/** What a company's network did to a request, and what to do about it. Undefined when an error and its causes show nothing of that. */
export function networkTroubleIn(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  if (error instanceof NetworkFault) return error.message;
  const [code = "", refusal] = [codeOf(error), /^Proxy response \((\d+)\)/.exec(error.message)?.[1]];
  if (refusal) return `The proxy answered HTTP ${refusal}. Check HTTPS_PROXY, and the password in it.`;
  if (!/CERT|^UNABLE_TO_VERIFY/.test(code)) return networkTroubleIn(error.cause);
  // A Wi-Fi sign-in page causes this too.
  return `The certificate that came is not trusted (${code}), so nothing was sent. Check the network and the clock. Behind a proxy that inspects TLS, name its certificate's file as NODE_EXTRA_CA_CERTS in .env.`;
}

/** Why `fetch` failed. It names no address, as that may be a secret. */
export function unreachable(error: unknown): Fault | undefined {
  const trouble = networkTroubleIn(error);
  if (trouble) return new Fault(trouble);
  if (!(error instanceof TypeError) || !error.cause) return undefined;
  const code = codeOf(error.cause) ?? messageOf(error.cause);
  return new Fault(`it cannot be reached (${code}). Check the address, and HTTPS_PROXY if you need one.`);
}
