import { stripVTControlCharacters } from "node:util";
import { onlyFor } from "../../base/audience.ts";
import type { Collected } from "../../base/collected.ts";
import { Fault } from "../../base/errors.ts";
import type { Note } from "../../base/item.ts";
import { remember } from "../../base/memo.ts";
import type { Env } from "../../base/run-program.ts";
import { withoutLinesHolding } from "../../base/text/phrase.ts";
import { formatNumber, shorten } from "../../base/text/strings.ts";
import { startDeadline } from "../../base/time/deadline.ts";
import type { Connector } from "../../config/connectors.ts";
import type { Agent } from "../../config/schema.ts";
import { FORGOTTEN } from "../forgotten/filter.ts";
import type { IsOut } from "../forgotten/forgotten.ts";
import { type Offline, type Outcome, readOrLastGood, staleOf } from "../last-good.ts";
import type { Tools } from "../tools.ts";
import { runCommand } from "./command.ts";

interface ConnectorOptions {
  /** The config's folder. */
  cwd: string;
  env: Env;
  readers: Pick<Agent, "name" | "connectors">[];
  offline?: Offline;
  ignoreWindows?: boolean;
}

export interface Connectors {
  collect(agent: Pick<Agent, "name">, connector: Connector): Promise<Partial<Collected>>;
}

/** Agents that ask the same thing share one call and one copy, whatever they name it. */
const identityOf = ({ command, env, mcp, tool, arguments: given }: Connector): string =>
  JSON.stringify([command, env, mcp, tool, given]);

/** A result has no date, so forgotten words stay out of it for good. */
const without = (isOut: IsOut | undefined, text: string): string =>
  isOut ? withoutLinesHolding(text, (part) => isOut(undefined, part), FORGOTTEN) : text;

function cut(text: string, { name, chars }: Connector): string {
  if (text.length <= chars) return text;
  const lineEnd = text.lastIndexOf("\n", chars);
  const start = lineEnd > chars / 2 ? text.slice(0, lineEnd) : shorten(text, chars);
  return `${start}\n\n[${formatNumber(text.length - start.length)} more characters. \`read\` has them, under "${name}".]`;
}

export function openConnectors(options: ConnectorOptions, tools: Tools): Connectors {
  const { cwd, env, readers, offline, ignoreWindows } = options;
  const { clean, forgotten } = tools;
  const outcomes = new Map<string, Promise<Outcome<string>>>();
  const readersOf = (identity: string): string[] =>
    readers.filter(({ connectors }) => connectors.map(identityOf).includes(identity)).map(({ name }) => name);

  async function ask(connector: Connector): Promise<string> {
    const { mcp, command = [], deadlineSeconds } = connector;
    const [{ readable }, client] = await Promise.all([import("./json.ts"), mcp && import("./mcp.ts")]);
    const { signal } = startDeadline(deadlineSeconds);
    const around = { cwd, env, signal, redact: clean.redact };
    const asked = mcp && client ? client.callTool(mcp, connector, around) : runCommand(command, connector.env, around);
    const texts = await asked.catch((error) => {
      throw signal.aborted
        ? new Fault(`It did not answer within ${deadlineSeconds} s. Try it by hand, or raise its deadlineSeconds.`)
        : error;
    });
    // Twice, as quotation marks tell some secrets, and JSON's escapes hide others.
    const text = texts.map((one) => clean.redact(readable(clean.redact(stripVTControlCharacters(one))))).join("\n");
    return without(forgotten.erasedFrom(readersOf(identityOf(connector))), text.trim() ? text : "(It gave nothing.)");
  }

  return {
    async collect({ name: agent }, connector) {
      const [{ name }, identity] = [connector, identityOf(connector)];
      const outcome = await remember(outcomes, identity, () =>
        readOrLastGood({ identity, read: () => ask(connector), offline }, tools),
      );
      const stale = staleOf(name, outcome);
      if (outcome.copy === undefined) return { stale };
      const text = without(forgotten.keptFrom(agent), outcome.copy);
      const note: Note = {
        kind: "note",
        id: `source:${name}`,
        section: "Working context",
        title: name,
        text: ignoreWindows ? text : cut(text, connector),
        trust: "external",
        isSnapshot: true,
        audience: onlyFor(agent),
      };
      return { items: [note], stale };
    },
  };
}
