import { McpServer } from "@modelcontextprotocol/server";
import * as z from "zod";
import { Fault, messageOf } from "../../base/errors.ts";
import { readVersion } from "../../base/files/install.ts";
import { shorten } from "../../base/text/strings.ts";
import { createClean } from "../../clean/clean.ts";
import { createRedact } from "../../clean/redact.ts";
import type { Config } from "../../config/schema.ts";
import { preflightAgent } from "../../runtimes/preflight-agent.ts";
import { appendFeedback } from "../../sources/feedback/append.ts";
import { FEEDBACK_TYPES } from "../../sources/feedback/entry.ts";
import { hide } from "../forget/hide.ts";
import { DEFAULT_BUDGET } from "./knowledge.ts";
import type { View } from "./live.ts";
import { listingText, PAGE_TOKENS, pageText } from "./shelf.ts";

const MOST_WARNINGS = 20;

function statusText({ agent, config }: View, now: number): string {
  const { lines, stats } = preflightAgent(agent, now, config.timezone);
  const troubles = [...(stats?.stale ?? []), ...(stats?.warnings ?? [])].slice(0, MOST_WARNINGS);
  const all = [
    ...lines,
    ...(stats?.omitted.length
      ? [`${stats.omitted.length} items are shortened or left out; recall, read and ls reach them.`]
      : []),
    ...troubles.map((trouble) => `${("path" in trouble && trouble.path) || trouble.source}: ${trouble.message}`),
  ];
  const clean = createClean(config.secrets);
  return all.map((line) => shorten(clean.label(line), 400)).join("\n");
}

/** Only a file that matches its stats is served: the agent could have made it a link to anything. */
export function compiledPayload({ agent, config }: View, now: number): { text: string; sha256: string } {
  const { text, stats, lines } = preflightAgent(agent, now, config.timezone);
  if (!stats || text === undefined) throw new Fault(lines.join("\n"));
  return { text, sha256: stats.sha256 };
}

/** Gives the factory of one agent's MCP server. `now` pins the clock. */
export function mcpServerFactory(config: Config, look: () => Promise<View>, now?: number): () => McpServer {
  const reply = async (make: (view: View) => string | Promise<string>) => {
    try {
      return { content: [{ type: "text" as const, text: await make(await look()) }] };
    } catch (error) {
      return {
        content: [{ type: "text" as const, text: createRedact(config.secrets)(messageOf(error)) }],
        isError: true,
      };
    }
  };
  const annotations = { readOnlyHint: true, openWorldHint: false };
  const optional = (description: string) => z.string().optional().describe(description);

  return () => {
    const server = new McpServer({ name: "boot-payload", version: readVersion() });
    server.registerTool(
      "recall",
      {
        description:
          "Search all of your notes, daily notes, feedback, Slack, conversations, mail and calendar, including what is not in your boot payload.",
        inputSchema: z.object({
          query: z.string().describe("Words that the passage is likely to hold. A date or an author's name helps."),
          budget: z
            .number()
            .int()
            .optional()
            .describe(`The most tokens to return: ${DEFAULT_BUDGET} by default, ${PAGE_TOKENS} at most.`),
        }),
        annotations,
      },
      ({ query, budget = DEFAULT_BUDGET }) =>
        reply(
          async ({ agent, knowledge }) =>
            (await knowledge()).recall(query, Math.min(budget, Math.floor(PAGE_TOKENS * Math.min(1, agent.tokenScale))))
              .text,
        ),
    );
    const offset = z.number().int().min(0).optional().describe("Where the previous page ended.");
    const path = z
      .string()
      .describe(
        "Its path or name, as the payload, ls or recall gives it; add #Heading for one part. For a message, the message:… that recall gave.",
      );
    const readers = {
      read: "Read one note or message whole. A long one comes in pages.",
      read_note: "Another name for read.",
    };
    for (const [tool, description] of Object.entries(readers)) {
      server.registerTool(tool, { description, inputSchema: z.object({ path, offset }), annotations }, (input) =>
        reply(async ({ knowledge }) =>
          pageText((await knowledge()).read(input.path, input.offset), `Call ${tool} again with offset`),
        ),
      );
    }
    server.registerTool(
      "ls",
      {
        description: "List the notes, documents and folders in a folder of your notes.",
        inputSchema: z.object({
          folder: optional("Its path, as the payload's map gives it. The default is the top."),
          offset,
        }),
        annotations,
      },
      (input) =>
        reply(async ({ knowledge }) =>
          listingText((await knowledge()).list(input.folder, input.offset), "Call ls again with offset"),
        ),
    );
    server.registerTool(
      "log_feedback",
      {
        description:
          "Record a fact to remember, a correction, a verdict on a draft or a session's close, before your next reply. A flag is a vote to retire a note that has gone stale, and an unflag clears the votes. A withdraw takes back the entry in supersedes. Returns the entry's id.",
        inputSchema: z.object({
          type: z.enum(FEEDBACK_TYPES),
          summary: z.string().describe("What to remember, in one sentence."),
          detail: optional("The context. It stays with you."),
          channel: optional("The Slack channel that it concerns or came from, or a medium such as email."),
          replaces: optional(
            "Old wording, to be marked as superseded where it still stands. Give it whenever a value changes.",
          ),
          supersedes: optional("The id of an earlier entry to retire, or for a withdraw to take back."),
          note: optional(
            "The path of the note that a flag or an unflag is about, or of the only one that replaces corrects.",
          ),
          subject: optional("What a fact is about, such as a client or a note's title."),
          until: optional("The last day on which a fact holds, as 2026-03-31."),
          share: z
            .boolean()
            .optional()
            .describe(
              "Other agents see the summary of a mistake, and a correction of a note that they see. Give false if it holds anything private, or true to let them see any entry whole.",
            ),
        }),
        annotations: { destructiveHint: false, openWorldHint: false },
      },
      (entry) => reply(({ agent, config: { secrets } }) => appendFeedback(entry, agent, now ?? Date.now(), secrets).id),
    );
    server.registerTool(
      "forget",
      {
        description:
          "When your user asks you to forget something: hide from yourself every message, entry and line that holds these words. Never log the words as feedback. Nothing is erased, and no other agent is affected.",
        inputSchema: z.object({ words: z.string().describe("The words as they stand together in the text.") }),
        annotations: { destructiveHint: false, idempotentHint: true, openWorldHint: false },
      },
      ({ words }) =>
        reply(({ agent, config: { stateDir } }) => {
          const id = hide(stateDir, agent.name, words, now ?? Date.now());
          return `Hidden from you, as ${id}: whatever holds exactly those words, in recall at once and in your payload from the next compile. Use recall to see whether other wordings remain. Tell your user that \`boot-payload forget WORDS\` erases it, and \`boot-payload forget --undo ${id}\` brings it back.`;
        }),
    );
    server.registerTool(
      "status",
      {
        description: "How old your boot payload is, which sources are stale, and your latest corrections.",
        annotations,
      },
      () => reply((view) => statusText(view, now ?? Date.now())),
    );
    server.registerResource(
      "payload",
      "boot-payload://payload",
      { description: "Your boot payload, as last compiled.", mimeType: "text/markdown" },
      async ({ href }) => {
        const { text } = compiledPayload(await look(), now ?? Date.now());
        return { contents: [{ uri: href, mimeType: "text/markdown", text }] };
      },
    );
    return server;
  };
}
