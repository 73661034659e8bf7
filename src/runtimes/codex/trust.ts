import { spawn } from "node:child_process";
import { parseJson, valueAt } from "../../base/text/json.ts";

/** Asks Codex itself whether it would run a command as a hook. Undefined when Codex does not answer. */
export async function isTrusted(workspace: string, command: unknown): Promise<boolean | undefined> {
  const { createInterface } = await import("node:readline");
  const server = spawn("codex", ["app-server"], { cwd: workspace, stdio: ["pipe", "pipe", "ignore"], timeout: 10_000 });
  for (const emitter of [server, server.stdin]) emitter.on("error", () => {});
  // Without a process id, kill() below would signal our whole process group.
  if (server.pid === undefined) return undefined;
  const send = (message: object): boolean => server.stdin.write(`${JSON.stringify(message)}\n`);
  send({ id: 1, method: "initialize", params: { clientInfo: { name: "boot-payload", version: "1" } } });
  try {
    for await (const line of createInterface(server.stdout)) {
      const message = parseJson(line);
      if (valueAt(message, ["id"]) === 1) send({ id: 2, method: "hooks/list", params: { cwds: [workspace] } });
      if (valueAt(message, ["id"]) !== 2) continue;
      const hooks = valueAt(message, ["result", "data", 0, "hooks"]);
      if (!Array.isArray(hooks)) return undefined;
      return hooks.some(
        (hook) =>
          hook.command === command && hook.enabled !== false && ["trusted", "managed"].includes(hook.trustStatus),
      );
    }
    return undefined;
  } finally {
    server.stdin.end();
    server.kill();
  }
}
