import path from "node:path";
import { gonePath } from "../../base/files/install.ts";
import { listIfFolder, readText } from "../../base/files/read.ts";
import { shellWords } from "../../base/text/shell.ts";
import type { Agent } from "../../config/schema.ts";
import { isPayload } from "../../payload/header.ts";
import { hereDocument } from "../../payload/how-to-log.ts";
import { logCommand } from "../../runtimes/commands.ts";
import { type Check, warn } from "./check.ts";

/** Where runtimes look for an agent's instructions. */
const FOLDERS = [".", ".claude", ".claude/rules", ".gemini", ".pi"];
const DOUBLE_QUOTED = /feedback-log\b(?:[^\n]|\\\r?\n)*?--(?:summary|detail|replaces)[ =]+["“]/;
const OWN_COMMAND = /[^`\n]*\/dist\/bin\/(?:feedback-log|boot-payload)'? [^`\n]*/g;

function instructionFiles(workspace: string): string[] {
  return FOLDERS.map((folder) => path.join(workspace, folder))
    .flatMap((folder) => listIfFolder(folder).map((name) => path.join(folder, name)))
    .filter((file) => /\.md$/i.test(file));
}

function textOf(file: string): string {
  try {
    return readText(file) ?? "";
  } catch {
    // What we cannot read, the runtime cannot either.
    return "";
  }
}

/** Finds instructions that teach a command which loses amounts, or one that has moved. */
export function instructionChecks(agent: Agent): Check[] {
  const name = `${agent.name}: instructions`;
  const fix = `Tell the agent to call the log_feedback tool or, without it, to run:\n${hereDocument(logCommand(agent))}`;
  return instructionFiles(agent.workspace).flatMap((file) => {
    const text = textOf(file);
    if (isPayload(text)) return [];
    if (DOUBLE_QUOTED.test(text))
      return [
        warn(
          name,
          `${file} teaches feedback-log with text in double quotes, where a shell turns $4,500 into ,500.`,
          fix,
        ),
      ];
    const words = (text.includes("/dist/bin/") ? (text.match(OWN_COMMAND) ?? []) : []).flatMap(shellWords);
    const other = words.find((word, at) => words[at - 1] === "--agent" && word !== agent.name);
    const gone = gonePath(words);
    const fault = gone ? `with ${gone}, which is gone` : other && `for the agent "${other}"`;
    const mend = "Take those commands out, as the payload of a wired agent gives them. Or mend each.";
    return fault ? [warn(name, `${file} teaches a command ${fault}.`, `${mend} ${fix}`)] : [];
  });
}
