import path from "node:path";
import { isInside } from "../base/files/paths.ts";
import { LIMITS } from "./limits.ts";
import type { Runtime } from "./runtime.ts";
import {
  anyExists,
  brokenHook,
  filesLoadedWith,
  findHook,
  gate,
  hookGroup,
  importBlock,
  NOT_WIRED,
  readSettings,
} from "./settings.ts";

const MEMORY_FILES = ["CLAUDE.md", "CLAUDE.local.md", ".claude/CLAUDE.md"];
const memoryFiles = (workspace: string): string[] => MEMORY_FILES.map((name) => path.join(workspace, name));
const SETTINGS = ".claude/settings.json";

/** An import in CLAUDE.md is loaded whole, and again after compaction. Hook output is capped, so it carries only the status. */
export const claudeCode: Runtime = {
  name: "claude-code",

  plan(agent, strict) {
    const { workspace, output } = agent;
    const settings = path.join(workspace, SETTINGS);
    const inside = isInside(workspace, output);
    const target = (inside ? path.relative(workspace, output) : output).replaceAll(" ", "\\ ");
    return {
      changes: [
        importBlock(path.join(workspace, "CLAUDE.md"), "claude-code", agent, target),
        { kind: "hook", file: settings, event: "SessionStart", group: hookGroup("status", agent) },
        gate(settings, "UserPromptSubmit", agent, strict),
        gate(settings, "PreToolUse", agent, strict),
      ],
      remaining: [
        `Start claude in ${workspace} and trust the folder${inside ? "" : ", and approve the import from outside it"}.`,
      ],
    };
  },

  injects: ({ workspace, output }) => filesLoadedWith(output, memoryFiles(workspace)),

  delivery({ workspace, output }, payload) {
    if (!anyExists(workspace, ".claude", ...MEMORY_FILES)) return undefined;
    const hook = findHook(readSettings(path.join(workspace, SETTINGS)), "SessionStart");
    if (!filesLoadedWith(output, memoryFiles(workspace))) {
      return { ...NOT_WIRED, wired: hook !== undefined, why: "No CLAUDE.md imports the payload." };
    }
    if (Buffer.byteLength(payload) <= LIMITS.claudeCode.memoryFileBytes)
      return { share: 1, wired: true, why: brokenHook(hook) };
    return {
      share: 0,
      wired: true,
      why: "Claude Code skips a memory file over 4 MiB.",
      fix: "Set budget.bytes to 4000000.",
    };
  },
};
