/** Fetches one page for `wiki add`. */

import path from "node:path";
import { codeOf, Fault, messageOf, UsageFault } from "../../base/errors.ts";
import { fromCharset } from "../../base/text/decode.ts";
import { valueAt } from "../../base/text/json.ts";
import { createRedact } from "../../clean/redact.ts";
import { decodeTarget } from "../../sources/notes/tidy.ts";

export interface Limits {
  megabytes: number;
  seconds: number;
}

export interface NewSource {
  name: string;
  /** With its dot. */
  extension: string;
  bytes: Buffer;
  /** Without a password or any other secret. */
  url?: string;
}

const EXTENSIONS: Record<string, string> = {
  "text/html": ".html",
  "application/xhtml+xml": ".html",
  "text/markdown": ".md",
  "text/x-markdown": ".md",
  "application/pdf": ".pdf",
  "application/vnd.openxmlformats-officedocument.wordprocessingml.document": ".docx",
};

/** Servers often call a file plain text or plain bytes. Its address then knows better. */
function extensionOf(type: string, own: string): string {
  if (Object.hasOwn(EXTENSIONS, type)) return EXTENSIONS[type] as string;
  const isVague = type === "" || type === "text/plain" || /octet-stream|download/.test(type);
  if (isVague && /^\.(?:md|markdown|txt|pdf|docx|html?)$/.test(own)) return own;
  if (type.startsWith("text/") || type === "") return ".txt";
  throw new Fault(`it is ${type}, and only Markdown, text, HTML, PDF and DOCX are read.`);
}

/** The size that a server states is not trusted, and says nothing of what a compressed body unpacks to. */
async function bodyOf(response: Response, megabytes: number): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const part of response.body ?? []) {
    size += part.length;
    if (size > megabytes * 1024 * 1024) throw new Fault(`it is over ${megabytes} MB. Raise --max-size.`);
    parts.push(part);
  }
  return Buffer.concat(parts);
}

/** A character set that only the header names would be lost with it. */
const inUtf8 = (bytes: Buffer, contentType: string): Buffer =>
  fromCharset(bytes, /^text\/.*charset="?([\w-]+)/i.exec(contentType)?.[1]);

function causeIn(error: unknown, { seconds }: Limits): string {
  if (valueAt(error, ["name"]) === "TimeoutError") return `it took over ${seconds} s. Try again, or raise --timeout.`;
  const cause = valueAt(error, ["cause"]);
  return cause ? `it cannot be reached (${codeOf(cause) ?? messageOf(cause)}). Check the address.` : messageOf(error);
}

export async function download(given: string, limits: Limits): Promise<NewSource> {
  const address = URL.parse(given);
  if (!address || !/^https?:$/.test(address.protocol))
    throw new UsageFault(`${given} was not added: only http and https addresses are fetched. Give a file by its path.`);
  if (address.username || address.password)
    throw new UsageFault(`An address with a password in it is not fetched. Download the file, and add that.`);
  address.hash = "";
  const url = createRedact()(address.href);
  try {
    const response = await fetch(address, {
      signal: AbortSignal.timeout(Math.ceil(1000 * limits.seconds)),
      headers: { "user-agent": "boot-payload", accept: "text/markdown, text/html, application/pdf, */*;q=0.5" },
    });
    if (!response.ok)
      throw new Fault(
        `the server answered HTTP ${response.status}. Check the address, or save the page from a browser.`,
      );
    const contentType = response.headers.get("content-type")?.toLowerCase() ?? "";
    const { name, ext, base } = path.posix.parse(decodeTarget(address.pathname));
    const extension = extensionOf(contentType.split(";")[0]?.trim() ?? "", ext.toLowerCase());
    const stem = /^\.[a-z]\w{1,7}$/i.test(ext) ? name : base;
    const bytes = inUtf8(await bodyOf(response, limits.megabytes), contentType);
    return { name: /^(?:index)?$/i.test(stem) ? address.hostname : stem, extension, bytes, url };
  } catch (error) {
    throw new Fault(`${url} was not added: ${causeIn(error, limits)}`);
  }
}
