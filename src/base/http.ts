import { codeOf, Fault, messageOf, TooLarge } from "./errors.ts";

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

/** Why `fetch` failed. It names no address, as that may be a secret. */
export function unreachable(error: unknown): Fault | undefined {
  if (!(error instanceof TypeError) || !error.cause) return undefined;
  return new Fault(`it cannot be reached (${codeOf(error.cause) ?? messageOf(error.cause)}). Check the address.`);
}
