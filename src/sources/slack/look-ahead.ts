import { setImmediate as nextTurn } from "node:timers/promises";
import type { Tools } from "../tools.ts";
import type { RawMessage } from "./transport.ts";

/**
 * The counters of tokens and of search terms are slow only on words that they have not met. So they meet those of new
 * messages while other calls are still out, and the processor has nothing else to do. Never throws.
 */
export async function lookAhead(messages: RawMessage[], { countTokens, countTerms }: Tools): Promise<void> {
  try {
    for (const { text } of messages) {
      // One at a time, so that no answer has to wait.
      await nextTurn();
      const words = Buffer.from(` ${text}`);
      countTokens(words);
      countTerms(words);
    }
  } catch {
    // If it matters, the build meets the same fault, and reports it.
  }
}
