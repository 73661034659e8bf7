import { Argument, type Command } from "commander";
import type { HookCall, HookJob } from "../../runtimes/hook.ts";
import { type CommonFlags, describe, parseNow, print } from "../program.ts";
import { readStdin } from "../stdin.ts";

const HOOK_JOBS: Record<HookJob, string> = {
  status: "answer a start with the payload's age and the latest corrections",
  payload: "answer a start with the payload too",
  delta: "answer a prompt with what changed since this conversation was last told",
  gate: "exit 2 when the payload is missing, altered or old",
  release: "undo what `status` does to Claude Code's import at a resume",
};

/** A runtime writes its JSON at once. A caller that never closes stdin must not hold up a prompt. */
const STDIN_PATIENCE_MS = 1000;

async function runHook(job: HookJob, flags: CommonFlags & Omit<HookCall, "now" | "input">): Promise<void> {
  const { answerHook, parseHookInput } = await import("../../runtimes/hook.ts");
  const sent = job === "gate" || job === "release" ? "" : (await readStdin(STDIN_PATIENCE_MS)).toString();
  const now = (await parseNow(flags.now, "UTC")) ?? Date.now();
  const { stdout = "", stderr = "", exitCode = 0 } = answerHook(job, { ...flags, now, input: parseHookInput(sent) });
  print(stdout);
  process.stderr.write(stderr);
  process.exitCode = exitCode;
}

export function hookCommand(program: Command): void {
  const jobs = Object.entries(HOOK_JOBS).map(([job, summary]) => `  ${job.padEnd(9)}${summary}`);
  describe(program.command("hook"), {
    summary: "Answer a runtime's hook; `wire` installs it",
    example: `echo '{"session_id": "s1"}' | boot-payload hook delta --payload ~/agents/sales/memory/boot-payload.md`,
    timed: true,
    config: "not needed",
  })
    .addHelpText("after", `\nJobs:\n${jobs.join("\n")}`)
    .addArgument(new Argument("<job>", "what to do").choices(Object.keys(HOOK_JOBS)))
    .requiredOption("--payload <file>", "the compiled payload")
    .option("--runtime <name>", "gemini, whose starts differ from the others'")
    .option("--link <file>", "the link through which Claude Code imports the payload")
    .option("--strict", "a gate runs beside this hook, so say nothing while it blocks")
    .action(runHook);
}
