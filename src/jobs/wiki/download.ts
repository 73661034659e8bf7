/** Fetches one page for `wiki add`. */

import path from "node:path";
import { Fault, messageOf, UsageFault } from "../../base/errors.ts";
import { limitedTo, unreachable } from "../../base/http.ts";
import { fetchWith } from "../../base/network.ts";
import { fromCharset } from "../../base/text/decode.ts";
import { valueAt } from "../../base/text/json.ts";
import { decodeTarget } from "../../sources/notes/tidy.ts";
import { HIDDEN, storedAddress, withoutEchoes } from "./address.ts";

export interface Limits {
  megabytes: number;
  seconds: number;
}

export interface Redirect {
  /** Only the origin, as the rest of such an address is full of tokens. */
  site: string;
  isSignIn: boolean;
}

export interface NewSource {
  name: string;
  /** With its dot. */
  extension: string;
  bytes: Buffer;
  /** Without a password or any other secret. */
  url?: string;
  /** Set when the address led to another site, or to a page for signing in. */
  redirect?: Redirect;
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

/** A character set that only the header names would be lost with it. */
const inUtf8 = (bytes: Buffer, contentType: string): Buffer =>
  fromCharset(bytes, /^text\/.*charset="?([\w-]+)/i.exec(contentType)?.[1]);

function causeIn(error: unknown, { seconds }: Limits): string {
  if (valueAt(error, ["name"]) === "TimeoutError") return `it took over ${seconds} s. Try again, or raise --timeout.`;
  return messageOf(unreachable(error) ?? error);
}

const SIGN_IN_PATH = /(?:^|[/_.-])(?:log[_-]?[io]n|sign[_-]?in|sso|o?auth\w*|saml)(?:$|[/_.-])/i;

/** A page can send its reader on by itself. */
const REFRESH = /<meta\s(?=[^>]*http-equiv=["']?refresh)[^>]*\burl=["']?([^"'\s>]+)/i;

/** Going to https, or to or from `www.`, stays on a site. */
function redirectOf(from: URL, landing: URL, bytes: Buffer): Redirect | undefined {
  const refresh = REFRESH.exec(bytes.toString("latin1", 0, 10_000))?.[1];
  const to = (refresh && URL.parse(refresh, landing.href)) || landing;
  const siteOf = ({ host }: URL): string => host.replace(/^www\./, "");
  const pageOf = ({ pathname }: URL): string => pathname.replace(/\/$/, "");
  const isSameSite = siteOf(from) === siteOf(to);
  if (isSameSite && pageOf(from) === pageOf(to)) return undefined;
  const isSignIn =
    (SIGN_IN_PATH.test(to.pathname) && !SIGN_IN_PATH.test(from.pathname)) ||
    /<input[^>]{0,500}type=["']?password/i.test(bytes.toString("latin1"));
  return isSameSite && !isSignIn ? undefined : { site: to.origin, isSignIn };
}

export async function download(given: string, limits: Limits): Promise<NewSource> {
  const address = URL.parse(given);
  if (!address || !/^https?:$/.test(address.protocol))
    throw new UsageFault(
      `${given.replace(/[?#].*|(?<=\/\/)[^/]*@/gs, "")} was not added: only http and https addresses are fetched. Give a file by its path.`,
    );
  if (address.username || address.password)
    throw new UsageFault(`An address with a password in it is not fetched. Download the file, and add that.`);
  address.hash = "";
  const url = storedAddress(address.href);
  try {
    const response = await fetchWith(process.env)(address, {
      signal: AbortSignal.timeout(Math.ceil(1000 * limits.seconds)),
      headers: { "user-agent": "boot-payload", accept: "text/markdown, text/html, application/pdf, */*;q=0.5" },
    });
    const landing = new URL(response.url);
    const server = landing.host === address.host ? "the server" : `it redirects to ${landing.origin}, which`;
    if (!response.ok)
      throw new Fault(
        `${server} answered HTTP ${response.status}. Check the address, or save the page from a browser.`,
      );
    const contentType = response.headers.get("content-type")?.toLowerCase() ?? "";
    const { name, ext, base } = path.posix.parse(decodeTarget(new URL(url).pathname.replace(/;.*/, "")));
    const extension = extensionOf(contentType.split(";")[0]?.trim() ?? "", ext.toLowerCase());
    const stem = /^\.[a-z]\w{1,7}$/i.test(ext) ? name : base;
    const bytes = Buffer.from(await limitedTo(limits.megabytes, response, "Raise --max-size.").arrayBuffer());
    const body = inUtf8(bytes, contentType);
    return {
      name: /^(?:index)?$/i.test(stem) || stem === HIDDEN ? address.hostname : stem,
      extension,
      bytes: /^\.(?:pdf|docx)$/.test(extension) ? body : withoutEchoes(body, [address, landing]),
      url,
      redirect: redirectOf(address, landing, body),
    };
  } catch (error) {
    throw new Fault(`${url} was not added: ${causeIn(error, limits)}`);
  }
}
