import { isRecord, parseJson, valueAt } from "../../base/text/json.ts";
import type { Reply } from "../connection.ts";
import type { AskClient } from "./client.ts";

/** `--bare` would also turn hooks off, but it ignores the user's sign-in. `--json-schema` would add a tool. */
const ARGUMENTS = [
  "--print",
  "--output-format=json",
  "--no-session-persistence",
  "--safe-mode",
  "--strict-mcp-config",
  "--disable-slash-commands",
  "--tools",
  "",
];

const ENVIRONMENT = {
  // Even with no tools, it would read the file that an @path in the question names.
  CLAUDE_CODE_DISABLE_ATTACHMENTS: "1",
  // It is set when an agent starts the review, and the client then takes itself for a nested one.
  CLAUDECODE: undefined,
};

const ENDINGS: Record<string, Reply["ending"]> = { max_tokens: "cut off", refusal: "declined" };

export const askClaudeCode: AskClient = async ({ system, prompt }, model, { run }) => {
  const { stdout, stderr } = await run(
    [...ARGUMENTS, `--system-prompt=${system}`, ...(model ? [`--model=${model}`] : [])],
    { input: prompt, env: ENVIRONMENT },
  );
  // With its `verbose` setting, it prints a list of events that ends with the result.
  const result = [parseJson(stdout)].flat().at(-1);
  if (!isRecord(result) || typeof result.result !== "string") return { failure: stderr || stdout };
  const ending = ENDINGS[String(result.stop_reason)];
  if (result.is_error && !ending) return { failure: result.result };
  const count = (name: string): number => Number(valueAt(result, ["usage", name])) || 0;
  return {
    text: result.result,
    ending,
    inputTokens: count("input_tokens") + count("cache_creation_input_tokens") + count("cache_read_input_tokens"),
    outputTokens: count("output_tokens"),
  };
};
