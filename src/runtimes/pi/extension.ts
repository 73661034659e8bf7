/** Runs inside pi: the extension that `wire` writes imports it. */

import { deltaFor, recordOf } from "../delta/delta.ts";
import type { ConversationRecord } from "../delta/records.ts";
import { LIMITS } from "../limits.ts";
import { preflight } from "../preflight.ts";

export interface ExtensionOptions {
  payload: string;
  strict: boolean;
}

interface Message {
  customType?: string;
  content?: unknown;
}

/** As much of pi's extension API as we use. */
interface Pi {
  on(event: "session_start" | "session_compact" | "session_tree", handler: () => void): void;
  on(
    event: "input",
    handler: (event: object, context: { ui: { notify(text: string, kind: string): void } }) => unknown,
  ): void;
  on(event: "before_agent_start", handler: (event: { prompt?: string; systemPrompt: string }) => unknown): void;
  on(event: "context", handler: (event: { messages: Message[] }) => unknown): void;
}

const OURS = "boot-payload";

/** The payload stands in the system prompt and stays the same there, which keeps the cache. Updates are messages. */
export const createExtension =
  ({ payload, strict }: ExtensionOptions) =>
  (pi: Pi): void => {
    let given: { text: string; record: ConversationRecord; deltas: string[] } | undefined;
    let isDue = true;

    for (const event of ["session_start", "session_compact", "session_tree"] as const) {
      pi.on(event, () => {
        isDue = true;
      });
    }

    pi.on("input", (_, { ui }) => {
      const { fault, lines } = strict ? preflight(payload, Date.now()) : { fault: undefined, lines: [] };
      if (fault) ui.notify(lines.join("\n"), "error");
      return { action: fault ? "handled" : "continue" };
    });

    pi.on("before_agent_start", ({ prompt, systemPrompt }) => {
      const checked = preflight(payload, Date.now());
      if (isDue || !given) {
        const record = { ...recordOf(checked), prompts: given?.record.prompts ?? [] };
        given = { text: [checked.text ?? "", ...checked.lines].join("\n"), record, deltas: [] };
        isDue = checked.text === undefined;
      }
      const { delta, record } = deltaFor(given.record, checked, { cap: LIMITS.updateBytes.large, prompt });
      given.record = record;
      if (delta) given.deltas.push(delta);
      const message = delta ? { customType: OURS, content: delta, display: false } : undefined;
      return { systemPrompt: `${systemPrompt}\n\n${given.text}`, message };
    });

    // Updates from before this payload was given would pass for newer than it.
    pi.on("context", ({ messages }) => ({
      messages: messages.filter(
        ({ customType, content }) => customType !== OURS || given?.deltas.includes(String(content)),
      ),
    }));
  };
