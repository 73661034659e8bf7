import { vi } from "vitest";
import { doctor } from "../../src/jobs/doctor/doctor.ts";
import { wire } from "../../src/runtimes/wire.ts";
import { start, team } from "./team.ts";

export const PAYLOAD = "ops/memory/boot-payload.md";
export const userHook = { hooks: [{ type: "command", command: "echo mine" }] };
export const ownFiles = {
  "ops/CLAUDE.md": "\uFEFF# Mine\r\nNo last line end",
  "ops/GEMINI.md": "# Mine\n",
  "ops/.claude/settings.json": JSON.stringify({ model: "x", hooks: { SessionStart: [userHook] } }, null, 4),
  "ops/.codex/hooks.json": JSON.stringify({ hooks: { Stop: [userHook] } }),
  "ops/.gemini/settings.json": '{\n  // mine\n  "ui": {}\n}\n',
  "ops/.mcp.json": '{"mcpServers": {"mine": {"command": "mine"}}}',
  "ops/.codex/config.toml": '# mine\r\n[mcp_servers.mine]\r\ncommand = "mine"',
  "ops/.pi/settings.json": "{}",
  "ops/opencode.jsonc": '{\n  // mine\n  "instructions": ["rules.md"],\n  "permission": { "*": "ask" },\n}\n',
  "claw/openclaw.json":
    "// mine\n{\n  agents: { defaults: { bootstrapMaxChars: 30000 }, entries: { ops: {}, sales: {} } }, // two\n}\n",
};

export function wired(files = {}, agent = {}, top = {}) {
  const ops = team(files, agent, top);
  // With no PATH, doctor cannot find a real codex to ask.
  const options = { env: { OPENCLAW_STATE_DIR: ops.at("claw"), PATH: "", HOME: ops.at("home") } };
  async function inEnvironment(work) {
    for (const [name, value] of Object.entries(options.env)) vi.stubEnv(name, value);
    try {
      return await work(await ops.config());
    } finally {
      vi.unstubAllEnvs();
    }
  }
  const examine = () => inEnvironment((config) => doctor(config, config.agents));
  return {
    ...ops,
    options,
    wire: (runtime, ...flags) => ops.cli(["wire", "--agent", "ops", "--runtime", runtime, ...flags], options),
    /** The same without a process, for tests of what comes after. */
    connect: (runtime, more = {}) => inEnvironment((config) => wire(config, config.agents[0], { runtime, ...more })),
    share: async (runtime) => (await examine()).delivery.find((found) => found.runtime === runtime)?.deliveredShare,
    checks: async (prefix) => (await examine()).checks.filter(({ name }) => name.startsWith(prefix)),
    theirs: () => Object.fromEntries(Object.entries(ops.tree()).filter(([file]) => !file.startsWith(".boot-payload"))),
    hook: (file, event) =>
      start("/bin/sh", ["-c", JSON.parse(ops.read(file)).hooks[event].at(-1).hooks[0].command]).done,
  };
}
