import { claudeCode } from "./claude-code/runtime.ts";
import { codex } from "./codex/runtime.ts";
import { gemini } from "./gemini/runtime.ts";
import { openclaw } from "./openclaw/runtime.ts";
import { opencode } from "./opencode.ts";
import { pi } from "./pi/runtime.ts";
import type { Runtime } from "./runtime.ts";

export const RUNTIMES: Runtime[] = [claudeCode, codex, gemini, openclaw, pi, opencode];
