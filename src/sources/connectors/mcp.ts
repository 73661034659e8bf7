/** Calls one tool of an MCP server. The server is offered nothing in return: no roots, no model and no questions. */

import {
  type CallToolResult,
  Client,
  type ContentBlock,
  StreamableHTTPClientTransport,
  type Tool,
  type Transport,
} from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { Fault, messageOf, TooLarge } from "../../base/errors.ts";
import { readVersion } from "../../base/files/install.ts";
import { limitedTo, unreachable } from "../../base/http.ts";
import { fetchWith } from "../../base/network.ts";
import { parseJson } from "../../base/text/json.ts";
import { suggest } from "../../base/text/strings.ts";
import type { Connector } from "../../config/connectors.ts";
import { secretIn } from "../../config/secret.ts";
import {
  ASK_FOR_LESS,
  lastWords,
  MOST_MEGABYTES,
  notStarted,
  type Surroundings,
  tooLong,
  variablesFor,
  withHome,
} from "./program.ts";

type Server = NonNullable<Connector["mcp"]>;

/** For any one message. A list of tools can be long, and a result often stands twice in its message. */
const MESSAGE_MEGABYTES = 8 * MOST_MEGABYTES;
const ERROR_CHARS = 4000;

interface Link {
  transport: Transport;
  /** Says what to do about an error of the client's. */
  explain(error: unknown): Fault;
  /** Lets a server that holds a session drop it. */
  leave?(): Promise<void>;
}

function overStdio(command: string[], variables: string[], { cwd, env, redact }: Surroundings): Link {
  const [program = "", ...args] = withHome(command);
  const transport = new StdioClientTransport({
    command: program,
    args,
    cwd,
    env: variablesFor(variables, env),
    stderr: "pipe",
    maxBufferSize: MESSAGE_MEGABYTES * 2 ** 20,
  });
  let [errors, isTooLong] = ["", false];
  transport.stderr?.on("data", (part) => {
    errors = `${errors}${part}`.slice(-ERROR_CHARS);
  });
  transport.onerror = (error) => {
    isTooLong ||= /exceeded maximum size/.test(error.message);
  };
  return {
    transport,
    explain(error) {
      if (error instanceof Error && "syscall" in error) return notStarted(command);
      if (isTooLong) return tooLong();
      const said = lastWords(`${errors} ${messageOf(error)}`, redact);
      return new Fault(`${program} gave no result. Check its arguments, and the variables in \`env\`.${said}`);
    },
  };
}

function overHttp({ url = "", tokenEnv }: Server, { env, signal, redact }: Surroundings): Link {
  const headers = tokenEnv ? { authorization: `Bearer ${secretIn(env, tokenEnv).trim()}` } : undefined;
  const send = fetchWith(env);
  let refusal: Fault | undefined;
  const transport = new StreamableHTTPClientTransport(new URL(url), {
    requestInit: { headers },
    async fetch(address, init) {
      const signals = AbortSignal.any([signal, init?.signal ?? signal]);
      const response = await send(address, { ...init, signal: signals }).catch((error) => {
        refusal = unreachable(error);
        throw error;
      });
      if ([401, 403].includes(response.status))
        refusal = new Fault(
          `The server answered HTTP ${response.status}. ${tokenEnv ? `Check ${tokenEnv}` : "Name its token in `tokenEnv`"}; signing in with a browser is not supported.`,
        );
      return limitedTo(MESSAGE_MEGABYTES, response, ASK_FOR_LESS);
    },
  });
  return {
    transport,
    leave: () => transport.terminateSession(),
    explain: (error) =>
      refusal ?? new Fault(`The server gave no result. Check \`url\`.${lastWords(messageOf(error), redact)}`),
  };
}

/** By the protocol, `destructiveHint` means nothing on a tool that only reads. One that merely adds would do so at every compile. */
const changesThings = ({ annotations }: Tool): boolean =>
  annotations?.readOnlyHint === undefined ? annotations?.destructiveHint === true : !annotations.readOnlyHint;

function checkTool(name: string, tools: Tool[]): void {
  const tool = tools.find((one) => one.name === name);
  const usable = tools.filter((one) => !changesThings(one)).map((one) => one.name);
  const offer = usable.length > 0 ? `Its tools that can be a source: ${usable.sort().join(", ")}.` : "";
  if (!tool) throw new Fault(`The server has no tool "${name}".${suggest(name, usable)} ${offer}`.trim());
  if (!changesThings(tool)) return;
  const mark = tool.annotations?.destructiveHint === false ? "one that changes things" : "destructive";
  throw new Fault(`The server marks "${name}" as ${mark}, so it was not called. ${offer}`.trim());
}

function textOf(block: ContentBlock): string {
  if (block.type === "text") return block.text;
  if (block.type === "resource_link") return `[link: ${block.name}, ${block.uri}]`;
  if (block.type !== "resource") return `[${block.type}]`;
  return "text" in block.resource ? block.resource.text : `[file: ${block.resource.uri}]`;
}

/** Most servers give their data twice, as a text and as a structure. Some put only a summary in the text. */
function textsOf({ content, structuredContent }: CallToolResult): string[] {
  const texts = content.map(textOf);
  if (structuredContent === undefined) return texts;
  const isWrappedText = Object.values(Object(structuredContent)).every((value) => texts.some((text) => text === value));
  const isSaid = isWrappedText || texts.some((text) => parseJson(text) instanceof Object);
  return isSaid && texts.length > 0 ? texts : [...texts, JSON.stringify(structuredContent)];
}

export async function callTool(server: Server, connector: Connector, around: Surroundings): Promise<string[]> {
  const { tool: name = "", deadlineSeconds } = connector;
  const link = server.command ? overStdio(server.command, server.env, around) : overHttp(server, around);
  // Asking a program which versions it speaks would start it twice.
  const versionNegotiation = { mode: server.command ? "legacy" : "auto" } as const;
  const client = new Client({ name: "boot-payload", version: readVersion() }, { versionNegotiation });
  // A stream that breaks off fails no request by itself.
  const cutOff = new AbortController();
  client.onerror = (error) => error.message.includes(ASK_FOR_LESS) && cutOff.abort();
  const limits = { signal: AbortSignal.any([around.signal, cutOff.signal]), timeout: 2000 * deadlineSeconds };
  try {
    await client.connect(link.transport, limits);
    checkTool(name, (await client.listTools(undefined, limits)).tools);
    const result = await client.callTool({ name, arguments: connector.arguments }, limits);
    const texts = textsOf(result);
    if (result.isError)
      throw new Fault(`"${name}" failed. Check \`arguments\`.${lastWords(texts.join(" "), around.redact)}`);
    if (Buffer.byteLength(texts.join("")) > MOST_MEGABYTES * 2 ** 20) throw tooLong();
    return texts;
  } catch (error) {
    if (error instanceof TooLarge || cutOff.signal.aborted) throw tooLong();
    throw error instanceof Fault ? error : link.explain(error);
  } finally {
    await link.leave?.().catch(() => {});
    await link.transport.close();
  }
}
