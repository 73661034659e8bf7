import { claudeCode } from "./claude-code.ts";
import { codex } from "./codex.ts";
import { gemini } from "./gemini.ts";
import { openclaw } from "./openclaw/runtime.ts";
import type { Runtime } from "./runtime.ts";

export const RUNTIMES: Runtime[] = [claudeCode, codex, gemini, openclaw];
