import { Argument, type Command } from "commander";
import type { HookJob } from "../../runtimes/hook.ts";
import { type CommonFlags, describe, parseNow, print } from "../program.ts";

async function runHook(job: HookJob, flags: CommonFlags & { payload: string }): Promise<void> {
  const { answerHook } = await import("../../runtimes/hook.ts");
  const { stdout, stderr, exitCode } = answerHook(job, flags.payload, (await parseNow(flags.now, "UTC")) ?? Date.now());
  print(stdout);
  process.stderr.write(stderr);
  process.exitCode = exitCode;
}

export function hookCommand(program: Command): void {
  describe(program.command("hook"), {
    summary: "Answer a runtime's hook; `wire` installs it",
    example: "boot-payload hook status --payload ~/agents/sales/memory/boot-payload.md",
    timed: true,
    config: "not needed",
  })
    .addArgument(
      new Argument("<job>", "give the status, give the payload too, or exit 2 on a bad one").choices([
        "status",
        "payload",
        "gate",
      ]),
    )
    .requiredOption("--payload <file>", "the compiled payload")
    .action(runHook);
}
