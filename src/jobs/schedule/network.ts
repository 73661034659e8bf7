/** A timer sees none of the shell's variables, so a unit is given those for a proxy and a certificate. */

import path from "node:path";
import { CERTIFICATES, NETWORK_VARIABLES } from "../../base/network.ts";
import { readDotEnv } from "../../config/read.ts";
import type { Config } from "../../config/schema.ts";

/** Any user can read a unit. */
const hasPassword = (name: string, value: string): boolean => name !== CERTIFICATES && value.includes("@");

const inShell = (): [string, string][] =>
  NETWORK_VARIABLES.flatMap((name) => {
    const value = process.env[name]?.trim();
    return value ? [[name, name === CERTIFICATES ? path.resolve(value) : value]] : [];
  });

export const networkForUnits = (): Record<string, string> =>
  Object.fromEntries(inShell().filter(([name, value]) => !hasPassword(name, value) && !/\p{Cc}/u.test(value)));

/** What to do about the proxies that this shell has and no unit can have. */
export function proxyAdvice({ file }: Config): string | undefined {
  const known = Object.keys(readDotEnv(path.dirname(file))).map((name) => name.toUpperCase());
  const names = inShell().flatMap(([name, value]) =>
    hasPassword(name, value) && !known.includes(name.toUpperCase()) ? name : [],
  );
  if (names.length === 0) return undefined;
  return `The timers lack ${names.join(" and ")}, as no unit may hold its password. Put it in the .env beside the config.`;
}
