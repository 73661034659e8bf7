/** Gets a calendar's texts from a file, a folder or a secret address. */

import fs from "node:fs";
import path from "node:path";
import { causeOf, Fault, messageOf } from "../../base/errors.ts";
import { listFolder } from "../../base/files/read.ts";
import { limitedTo, unreachable } from "../../base/http.ts";
import { fetchWith } from "../../base/network.ts";
import type { Env } from "../../base/run-program.ts";
import { decode, MALFORMED } from "../../base/text/decode.ts";
import { secretIn } from "../../config/secret.ts";

export const MOST_MEGABYTES = 50;
export const TOO_LARGE = "Use a calendar with fewer years in it.";

export interface Fetched {
  /** `name` is for messages, and is never a secret address. */
  texts: { name: string; text: string }[];
  warnings?: string[];
  /** The addresses of the account's owner. */
  owners?: string[];
}

/** A line may be folded in the middle of a character, so that is undone first. */
function fetchedOf(name: string, bytes: Buffer): Fetched {
  const { text, malformed } = decode(Buffer.from(bytes.toString("latin1").replace(/\r?\n[ \t]/g, ""), "latin1"));
  return { texts: [{ name, text }], warnings: malformed ? [`${name}: ${MALFORMED}`] : [] };
}

function readFile(file: string): Fetched {
  try {
    const stats = fs.statSync(file);
    if (!stats.isFile()) throw new Fault("it is not a regular file. Check the path.");
    if (/\.zip$/i.test(file)) throw new Fault("it is a zip file. Unzip it, and give the .ics file inside.");
    if (stats.size > MOST_MEGABYTES * 2 ** 20) throw new Fault(`it is over ${MOST_MEGABYTES} MB. ${TOO_LARGE}`);
    return fetchedOf(file, fs.readFileSync(file));
  } catch (error) {
    throw new Fault(`${file}: ${causeOf(error)}`);
  }
}

export function readFiles(place: string): Fetched {
  if (!fs.statSync(place, { throwIfNoEntry: false })?.isDirectory()) return readFile(place);
  const names = listFolder(place).filter((name) => /^[^.].*\.ics$/i.test(name));
  if (names.length === 0) throw new Fault(`${place} holds no .ics file. Check the path.`);
  const files = names.map((name) => readFile(path.join(place, name)));
  return { texts: files.flatMap(({ texts }) => texts), warnings: files.flatMap(({ warnings = [] }) => warnings) };
}

/** `variable` holds the address. No error quotes any part of it. */
export async function download(variable: string, env: Env, signal: AbortSignal): Promise<Fetched> {
  const name = `The address in ${variable}`;
  const url = URL.parse(
    secretIn(env, variable)
      .trim()
      .replace(/^webcals?:/i, "https:"),
  );
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password)
    throw new Fault(`${variable} must hold an address that starts with https:// or webcal://, with no password in it.`);
  try {
    const response = await fetchWith(env)(url, {
      signal,
      headers: { "user-agent": "boot-payload", accept: "text/calendar, */*" },
    });
    if (!response.ok)
      throw new Fault(`the server answered HTTP ${response.status}. If that lasts, copy the address again.`);
    return fetchedOf(name, Buffer.from(await limitedTo(MOST_MEGABYTES, response, TOO_LARGE).arrayBuffer()));
  } catch (error) {
    throw new Fault(`${name}: ${messageOf(unreachable(error) ?? error)}`);
  }
}
