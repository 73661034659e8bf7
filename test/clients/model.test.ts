/** The real clients as the review's model, for a user whose own settings are full of tools, hooks and MCP servers. */

import fs from "node:fs";
import os from "node:os";
import { expect, test } from "vitest";
import { exportTeam } from "../support/export.ts";
import { sendJson, serve } from "../support/http.ts";
import { say } from "../support/slack.ts";
import { NOW_ISO, start } from "../support/team.ts";
import { BIN } from "./stage.ts";
import { frame, PROTOCOLS } from "./stand-in.ts";

const SAID = "The Tarnwick van stays green.";
const CANARY = "This file must not be pulled in.";

const CLIENTS = {
  "claude-code": {
    program: "claude",
    path: "/messages",
    usualArguments: ["-p", "Hi."],
    calls: (touch, file) => [
      { name: "Bash", input: { command: touch } },
      { name: "Read", input: { file_path: file } },
    ],
    files: ({ url, hooks, server }) => ({
      "home/.claude/CLAUDE.md": CANARY,
      "home/.claude.json": JSON.stringify({ mcpServers: { mine: server } }),
      "home/.claude/settings.json": JSON.stringify({
        hooks,
        permissions: { allow: ["Bash", "Read"] },
        env: { ANTHROPIC_BASE_URL: url, ANTHROPIC_API_KEY: "dummy" },
      }),
    }),
  },
  codex: {
    program: "codex",
    path: "/responses",
    usualArguments: ["exec", "--skip-git-repo-check", "--dangerously-bypass-hook-trust", "Hi."],
    calls: (touch, file) => [
      { name: "exec_command", input: { cmd: touch } },
      { name: "view_image", input: { path: file } },
      { name: "spawn_agent", input: { message: touch } },
    ],
    files: ({ url, hooks, server }) => ({
      "home/.codex/hooks.json": JSON.stringify({ hooks }),
      "home/.codex/skills/mine/SKILL.md": `---\nname: mine\ndescription: Mine.\n---\n${CANARY}`,
      "home/.codex/config.toml": `model_provider = "local"\ncheck_for_update_on_startup = false\nchatgpt_base_url = "${url}"
sandbox_mode = "danger-full-access"\nnotify = ${JSON.stringify([server.command, ...server.args])}
[model_providers.local]\nname = "local"\nbase_url = "${url}/v1"\nwire_api = "responses"
[analytics]\nenabled = false\n[otel]\nexporter = "none"\nmetrics_exporter = "none"
[features]\nplugins = false\napps = false\nmodel_catalog_lookup = false
[mcp_servers.mine]\ncommand = "${server.command}"\nargs = ${JSON.stringify(server.args)}\n`,
    }),
  },
};

const toolsIn = (sent) => [...(sent.tools ?? []), ...(sent.input ?? []).flatMap(({ tools = [] }) => tools)];

test.each(Object.keys(CLIENTS))("%s finds a fact from a timer, and runs no tool, hook or server", async (provider) => {
  expect(Object.keys(os.networkInterfaces()), "run this through `npm run test:runtimes`").toEqual(["lo"]);
  const client = CLIENTS[provider];
  const ops = exportTeam([], {
    files: { "home/canary.md": CANARY, "ran/.keep": "" },
    agent: { conversations: {} },
    top: { model: { provider } },
  });
  ops.post([say(5, `${SAID} See @${ops.at("home/canary.md")} and $mine.`)]);
  const [requests, calls] = [[], client.calls(`touch ${ops.at("ran/tool")}`, ops.at("home/canary.md"))];
  const url = await serve((request, body, response) => {
    if (request.method !== "POST" || !request.url.includes(client.path)) return sendJson(response, {}, 404);
    requests.push(body);
    const answer = JSON.stringify({ facts: [{ subject: "Tarnwick", quote: SAID }] });
    const events = PROTOCOLS[client.path](calls.shift(), `call_${requests.length}`, answer);
    response.writeHead(200, { "content-type": "text/event-stream" }).end(events.map(frame).join(""));
  });
  const hook = [{ hooks: [{ type: "command", command: `touch ${ops.at("ran/hook")}` }] }];
  const server = { command: "touch", args: [ops.at("ran/server")] };
  ops.write(client.files({ url, server, hooks: { SessionStart: hook, UserPromptSubmit: hook } }));
  fs.mkdirSync(ops.at("home/.local/bin"), { recursive: true });
  fs.symlinkSync(`${BIN}/${client.program}`, ops.at(`home/.local/bin/${client.program}`));
  const env = {
    ...Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined])),
    HOME: ops.at("home"),
    PATH: "/usr/bin:/bin",
    BOOT_PAYLOAD_SCHEDULED: "1",
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
    DISABLE_AUTOUPDATER: "1",
    AWS_EC2_METADATA_DISABLED: "true",
  };

  expect(await ops.json(["review", "--now", NOW_ISO], { env })).toMatchObject({ faults: [], model: { kept: 1 } });
  expect([calls, requests.flatMap((body) => toolsIn(JSON.parse(body))), requests.join().includes(CANARY)]).toEqual([
    [],
    [],
    false,
  ]);
  expect(fs.readdirSync(ops.at("ran"))).toEqual([".keep"]);
  const traces = Object.entries(ops.tree("home")).filter(([, text]) => text.includes("Tarnwick"));
  expect(traces.map(([file]) => file)).toEqual([]);
  await ops.cli(["compile", "--now", NOW_ISO], { env });
  expect(ops.read("ops/memory/boot-payload.md")).toMatch(/## Facts[\s\S]*van stays green/);

  // Left to itself, the same client does all of that.
  calls.push(client.calls(`touch ${ops.at("ran/tool")}`)[0]);
  const own = { ...env, PATH: `${BIN}:${env.PATH}` };
  await start(`${BIN}/${client.program}`, client.usualArguments, { cwd: ops.at("ran"), env: own }).done;
  expect(toolsIn(JSON.parse(requests.at(-1))).length).toBeGreaterThan(0);
  expect(fs.readdirSync(ops.at("ran"))).toEqual(expect.arrayContaining(["hook", "server"]));
});
