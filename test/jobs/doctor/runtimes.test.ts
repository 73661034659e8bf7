import { expect, test } from "vitest";
import { selfCommand } from "../../../src/base/files/install.ts";
import { setJson } from "../../../src/base/text/json5.ts";
import { shellCommand } from "../../../src/base/text/shell.ts";
import { logCommand } from "../../../src/runtimes/commands.ts";
import { ownFiles, PAYLOAD, wired } from "../../support/wired.ts";

const CLAW = "claw/openclaw.json";

test.each([
  ["openclaw", CLAW, ["agents", "defaults", "contextInjection"], "never", "fail", ""],
  ["openclaw", CLAW, ["agents", "entries", "ops", "contextInjection"], "never", "fail", ""],
  ["openclaw", CLAW, ["plugins", "enabled"], false, "warn", " updates"],
  ["openclaw", CLAW, ["tools", "profile"], "minimal", "warn", " logging"],
  ["claude-code", "home/.claude/settings.json", ["claudeMdExcludes"], ["**/CLAUDE.md"], "fail", ""],
  ["claude-code", "ops/.claude/settings.local.json", ["disableAllHooks"], true, "warn", " updates"],
  ["claude-code", "home/.claude/settings.json", ["permissions", "deny"], ["mcp__*"], "warn", " logging"],
  ["claude-code", "ops/.claude/settings.json", ["hooks", "UserPromptSubmit"], [], "warn", " wiring"],
  ["gemini", "ops/.gemini/settings.json", ["mcpServers", "boot-payload", "trust"], false, "warn", " wiring"],
  ["gemini", "home/.gemini/trustedFolders.json", ["/"], "DO_NOT_TRUST", "fail", ""],
  ["gemini", "home/.gemini/settings.json", ["mcp", "allowed"], ["other"], "warn", " logging"],
  ["gemini", "home/.gemini/settings.json", ["hooksConfig", "enabled"], false, "warn", " updates"],
  ["pi", "home/.pi/agent/trust.json", ["/"], false, "fail", ""],
  ["opencode", "ops/opencode.jsonc", ["permission", "boot-*"], "deny", "warn", " logging"],
])("%s: %s with %j = %j is a %s", async (runtime, file, path, value, status, topic) => {
  const ops = wired(ownFiles);
  await ops.connect(runtime);
  ops.write({ [file]: setJson(ops.has(file) ? ops.read(file) : "{}", path, value) });
  const faults = (await ops.checks(`ops: ${runtime}`)).filter((check) => check.status !== "ok");
  expect(faults).toMatchObject([{ name: `ops: ${runtime}${topic}`, status }]);
});

test("a runtime that was never wired fails only while no other is wired", async () => {
  const files = { ...ownFiles, "ops/.gemini/settings.json": "{ broken", "sales/CLAUDE.md": "Mine." };
  const ops = wired(files, {}, { agents: { sales: { workspace: "sales" } } });
  await ops.compile({ now: undefined });
  const failures = async () => (await ops.checks("")).filter(({ ok }) => !ok).length;
  expect(await failures()).toBeGreaterThan(0);
  await ops.connect("opencode");
  expect(await failures()).toBe(0);
});

test("the wiring of version 0.1 still delivers and blocks, and doctor says to wire again as it was", async () => {
  const ops = wired({
    "ops/CLAUDE.md":
      "<!-- boot-payload-claude-code:begin -->\n\n@memory/boot-payload.md\n\n<!-- boot-payload-claude-code:end -->\n",
  });
  const hook = (job) => [
    {
      hooks: [
        {
          type: "command",
          command: shellCommand([...selfCommand("boot-payload-hook"), "hook", job, "--payload", ops.at(PAYLOAD)]),
        },
      ],
    },
  ];
  const settings = "ops/.claude/settings.json";
  ops.write({
    [settings]: JSON.stringify({ hooks: { SessionStart: hook("status"), UserPromptSubmit: hook("gate") } }),
  });
  expect((await ops.hook(settings, "UserPromptSubmit")).code).toBe(2);
  await ops.compile({ now: undefined });
  expect((await ops.hook(settings, "SessionStart")).stdout).toContain("the payload of ops is");
  const again = { status: "warn", fix: expect.stringMatching(/again.*--runtime claude-code --strict/) };
  expect(await ops.checks("ops: claude-code")).toMatchObject([{ status: "ok" }, again]);
  await ops.connect("claude-code", { strict: true });
  expect((await ops.checks("ops: claude-code")).map(({ status }) => status)).toEqual(["ok", "ok", "ok", "ok"]);
  expect(JSON.parse(ops.read(settings)).hooks.SessionStart).toHaveLength(1);
});

test.each([
  ['| A fact | `feedback-log --type preference_correction --summary "the new fact"` |', 1],
  ['feedback-log --type self_correction \\\r\n  --summary="the mistake"', 1],
  [`${logCommand({ name: "ops", workspace: "/gone/it's here" })} <<'EOF'`, 1],
  [`Run \`${logCommand({ name: "ops", workspace: "/" })}\` or see /gone.`, 0],
  [logCommand({ name: "former", workspace: "/" }), 1],
  ["/gone/node /gone/dist/bin/feedback-log --stdin <<'EOF'", 1],
  ['feedback-log --stdin <<\'EOF\'\n{"summary": "a"}\nEOF', 0],
])("instructions that read %s draw %i warnings", async (text, warnings) => {
  expect(await wired({ "ops/TOOLS.md": text }).checks("ops: instructions")).toHaveLength(warnings);
});
