import { styleText } from "node:util";
import { loadPackage } from "../base/load-package.ts";
import { createRedact } from "../clean/redact.ts";
import { visible } from "../clean/visible.ts";
import type { Log } from "../jobs/schedule/log.ts";

export interface Console extends Log {
  /** Shows what is going on, on a terminal only. An empty message clears the line. */
  progress(message: string): void;
}

const CLEAR_LINE = "\r\x1b[2K";
const COLOURS = { info: "dim", warn: "yellow", error: "red" } as const;

export const paint = (
  style: Parameters<typeof styleText>[0],
  text: string,
  stream: NodeJS.WriteStream = process.stdout,
): string => (stream.isTTY && stream.hasColors() ? styleText(style, text) : text);

function readable(line: string): string {
  const { level, msg, agent, job } = JSON.parse(line) as {
    level: keyof typeof COLOURS;
    msg: string;
    agent?: string;
    job?: string;
  };
  return `${CLEAR_LINE}${paint(COLOURS[level], level, process.stderr)} ${[job, agent, visible(msg)].filter(Boolean).join(": ")}\n`;
}

/** Logs to stderr: readable on a terminal, JSON otherwise. */
export function createConsole(secrets: string[] = []): Console {
  const redact = createRedact(secrets);
  const { isTTY, columns } = process.stderr;
  let logger: import("pino").Logger | undefined;
  const log =
    (level: keyof Log) =>
    (fields: object, message: string): void => {
      const pino = loadPackage<typeof import("pino").default>("pino");
      // Only a synchronous destination keeps its lines on SIGTERM. A log that cannot be written must not end the work.
      const stream = () =>
        isTTY
          ? { write: (line: string) => process.stderr.write(readable(line)) }
          : pino.destination({ dest: 2, sync: true }).on("error", () => {});
      logger ??= pino(
        {
          base: undefined,
          timestamp: pino.stdTimeFunctions.isoTime,
          formatters: { level: (label) => ({ level: label }) },
        },
        stream(),
      );
      logger[level](fields, redact(message));
    };
  return {
    info: log("info"),
    warn: log("warn"),
    error: log("error"),
    progress: (message) =>
      void (isTTY && process.stderr.write(CLEAR_LINE + visible(message).slice(0, (columns || 80) - 1))),
  };
}
