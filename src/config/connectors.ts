/** An entry of an agent's `sources` that is no code: a command, or one tool of an MCP server. */

import * as z from "zod";
import { deadlineSeconds, secureUrl, sourceName, variableName } from "./keys.ts";

const command = z.array(z.string(), 'expected a program and its arguments, such as ["gh", "pr", "list"]').min(1);
const env = z
  .array(z.string().regex(/^[A-Za-z_]\w*(?:=|$)/, "expected the name of a variable, or NAME=value"))
  .default([]);

const server = z
  .strictObject({
    command: command.optional().describe("The program of an MCP server, and its arguments."),
    env: env.describe("The variables that it gets, as for a command."),
    url: secureUrl.optional().describe("Or the server's address."),
    tokenEnv: variableName.optional().describe("The variable that holds the bearer token for that address."),
  })
  .refine(({ command, url }) => !command !== !url, "expected either `command` or `url`")
  .refine(({ url, tokenEnv }) => url || !tokenEnv, { path: ["tokenEnv"], error: "a program gets its token by `env`" });

export const connectorSchema = z
  .strictObject({
    name: sourceName.describe("Its heading in the payload."),
    command: command.optional().describe("A program and its arguments. No shell takes part."),
    env: env.describe("The variables that it gets: the name of a secret, or `NAME=value` for a plain setting."),
    mcp: server.optional(),
    tool: z.string().min(1).optional().describe("The server's tool to call."),
    arguments: z.record(z.string(), z.unknown()).default({}).describe("What to pass to that tool."),
    chars: z.int().positive().default(20_000).describe("The most of its result for the payload. `read` has the rest."),
    deadlineSeconds: deadlineSeconds.describe("For starting it and getting its answer."),
  })
  .refine(({ command, mcp }) => !command !== !mcp, "expected `command`, `mcp`, or a collect(context) function")
  .refine(({ mcp, tool }) => !mcp || tool, { path: ["tool"], error: "this key is required with `mcp`" })
  .refine(({ mcp, env }) => !mcp || env.length === 0, { path: ["env"], error: "for a server, this belongs in `mcp`" });

export type Connector = z.output<typeof connectorSchema>;

/** The names of the variables that hold its secrets. */
export const secretsOf = ({ env, mcp }: Connector): string[] =>
  [...env, ...(mcp?.env ?? []), mcp?.tokenEnv ?? []].flat().filter((name) => !name.includes("="));
