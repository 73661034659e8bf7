import { escapeRegExp } from "../../base/text/strings.ts";
import type { Agent } from "../../config/schema.ts";
import { allowedCommands, logCommand } from "../commands.ts";

/**
 * Matches the logging command with a here-document of one line, and nothing after it. Gemini CLI matches it against
 * the command as JSON, and refuses a pattern that repeats a group which starts with `(?:`.
 */
function hereDocumentPattern(agent: Agent): string {
  const command = escapeRegExp(JSON.stringify(logCommand(agent)).slice(1, -1));
  return String.raw`${command} <<'EOF'\\n([^"\\]|\\[^n])*\\nEOF("|\\n")`;
}

export const policyText = (agent: Agent, configFile: string): string => `# Written by \`boot-payload wire\`.

[[rule]]
toolName = "run_shell_command"
commandPrefix = ${JSON.stringify(allowedCommands(agent, configFile))}
decision = "allow"
priority = 100

# A here-document counts as a redirection. A quoted one substitutes nothing, though it may hold backticks.
[[rule]]
toolName = "run_shell_command"
commandRegex = ${JSON.stringify(hereDocumentPattern(agent))}
decision = "allow"
priority = 101
allowRedirection = true
allowCommandSubstitution = true
`;
