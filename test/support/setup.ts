import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import fc from "fast-check";
import { afterAll } from "vitest";

const home = fs.mkdtempSync(path.join(os.tmpdir(), "boot-payload-home-"));
// npm finds its registry and cache through the real home, and the install tests need both.
process.env.npm_config_userconfig ??= path.join(os.homedir(), ".npmrc");
process.env.npm_config_cache ??= path.join(os.homedir(), ".npm");
process.env.HOME = home;
for (const name of Object.keys(process.env)) {
  if (
    /^(?:SLACK_|ANTHROPIC_|OPENAI_|OLLAMA_|BOOT_PAYLOAD_|OPENCLAW_|CLAUDE_|CODEX_|GEMINI_|PI_|OPENCODE_|XDG_|FORCE_COLOR)/.test(
      name,
    )
  )
    delete process.env[name];
}
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20260312) });
afterAll(() => fs.rmSync(home, { recursive: true, force: true }));
