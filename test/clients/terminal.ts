import { spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished } from "vitest";
import { shellCommand } from "../../src/base/text/shell.ts";

/** A client in a terminal, for what only happens within one process. `ready` is what it shows when it takes input. */
export async function openTerminal(words, { cwd, env, ready }, requests) {
  const command = `stty cols 160 rows 50; exec ${shellCommand(words)}`;
  const child = spawn("script", ["-qfc", command, "/dev/null"], { cwd, env: { ...env, TERM: "xterm-256color" } });
  onTestFinished(() => void child.kill("SIGKILL"));
  let screen = "";
  child.stdout.on("data", (chunk) => {
    screen += chunk;
  });

  /** Keys that come in a rush are taken for a paste, and a client that is still drawing drops them. */
  async function type(text) {
    for (let shown = -1; shown !== screen.length; await sleep(2000)) shown = screen.length;
    child.stdin.write(text);
    await sleep(1000);
    child.stdin.write("\r");
  }

  await expect.poll(() => screen, { timeout: 90_000 }).toContain(ready);
  return {
    command: type,
    /** Gives the text of the request that a prompt leads to. */
    async ask(text) {
      await type(text);
      await expect.poll(() => requests.at(-1)?.text.includes(text), { timeout: 60_000 }).toBe(true);
      return requests.at(-1).text;
    },
  };
}
