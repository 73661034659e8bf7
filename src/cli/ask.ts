import { createInterface } from "node:readline/promises";
import { Fault } from "../base/errors.ts";

/** Gives the answer, or the offer for none. */
export type Ask = (question: string, offer: string) => Promise<string>;

export const isYes = (answer: string): boolean => /^y(?:es)?$/i.test(answer);

/** Lets `work` ask questions on the terminal. `cancelled` says what has become of things when a person breaks off. */
export async function withTerminal<Result>(cancelled: string, work: (ask: Ask) => Promise<Result>): Promise<Result> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  // Unlike `question`, the iterator keeps the lines that were typed or pasted ahead.
  const lines = terminal[Symbol.asyncIterator]();
  terminal.on("SIGINT", () => terminal.close());
  try {
    return await work(async (question, offer) => {
      terminal.setPrompt(`${question} [${offer}]: `);
      terminal.prompt();
      const { done, value } = await lines.next();
      if (done) throw new Fault(cancelled);
      return value.trim() || offer;
    });
  } finally {
    terminal.close();
  }
}
