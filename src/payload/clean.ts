import type { Item } from "../item.ts";
import { shorten } from "../text/strings.ts";
import { neutraliseDocument, neutraliseLabel, neutraliseMessage } from "./neutralise.ts";
import type { Redact } from "./redact.ts";

/** Shortens or annotates text. It runs after redaction, so that a cut cannot leave half a secret. */
export type Shape = (redacted: string) => string;

/** The one door through which source text reaches an agent: redaction, then neutralising. */
export interface Clean {
  label(text: string): string;
  /** Without its colons, a name cannot end early and put words in another's mouth. */
  author(name: string): string;
  message(text: string, trust: Item["trust"], shape?: Shape): string;
  document(text: string, trust: Item["trust"], shape?: Shape): string;
}

const asIs: Shape = (text) => text;

export function createClean(redact: Redact): Clean {
  return {
    label: (text) => neutraliseLabel(redact(text)),
    author: (name) => neutraliseLabel(shorten(redact(name), 120).replace(/(?<!\[REDACTED):/g, " ")),
    message: (text, trust, shape = asIs) => neutraliseMessage(shape(redact(text)), trust),
    document: (text, trust, shape = asIs) => neutraliseDocument(shape(redact(text)), trust),
  };
}
