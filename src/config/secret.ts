import { Fault } from "../base/errors.ts";
import type { Config } from "./schema.ts";

export function secretIn(env: Config["env"], variable: string): string {
  const value = env[variable];
  if (!value) throw new Fault(`${variable} is not set. Put it in a .env file beside the config.`);
  return value;
}
