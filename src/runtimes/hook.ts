import { preflight } from "./preflight.ts";

/** `status` and `payload` answer a session's start, with a few lines or with the payload too. `gate` blocks work. */
export type HookJob = "status" | "payload" | "gate";

/** Claude Code, Codex and Gemini CLI share this protocol: JSON on stdout, and exit code 2 to block. */
export function answerHook(
  job: HookJob,
  payloadFile: string,
  now: number,
): { stdout: string; stderr: string; exitCode: number } {
  const { text, fault, lines } = preflight(payloadFile, now);
  const status = lines.join("\n");
  if (job === "gate") return { stdout: "", stderr: fault ? `${status}\n` : "", exitCode: fault ? 2 : 0 };
  // The status comes last, so that the payload stays a steady prefix.
  const additionalContext = job === "payload" && text ? `${text}\n${status}` : status;
  const answer = {
    hookSpecificOutput: { hookEventName: "SessionStart", additionalContext },
    systemMessage: fault && status,
  };
  return { stdout: JSON.stringify(answer), stderr: "", exitCode: 0 };
}
