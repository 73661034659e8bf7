import { UsageFault } from "../base/errors.ts";
import { suggest } from "../base/text/strings.ts";
import { claudeCode } from "./claude-code/runtime.ts";
import { codex } from "./codex/runtime.ts";
import { gemini } from "./gemini/runtime.ts";
import { openclaw } from "./openclaw/runtime.ts";
import { opencode } from "./opencode.ts";
import { pi } from "./pi/runtime.ts";
import type { Runtime } from "./runtime.ts";

export const RUNTIMES: Runtime[] = [claudeCode, codex, gemini, openclaw, pi, opencode];

export function runtimeNamed(name: string): Runtime {
  const runtime = RUNTIMES.find((one) => one.name === name);
  if (runtime) return runtime;
  const names = RUNTIMES.map((one) => one.name);
  throw new UsageFault(`There is no runtime "${name}".${suggest(name, names)} Runtimes: ${names.join(", ")}.`);
}
