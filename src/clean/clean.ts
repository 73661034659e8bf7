import type { Trust } from "../base/item.ts";
import { shorten } from "../base/text/strings.ts";
import { withoutImitatedMarks } from "./imitated-marks.ts";
import { neutraliseDocument, neutraliseLabel, neutraliseMessage } from "./neutralise.ts";
import type { Redact } from "./redact.ts";
import { createRedact } from "./redact.ts";

/** Shortens or annotates text. It runs after redaction, so that a cut cannot leave half a secret. */
export type Shape = (redacted: string) => string;

/** All source text passes through here on its way to an agent. Secrets are redacted, then markup is made harmless. */
export interface Clean {
  /** The first step alone, for text that is about to be stored or logged. */
  redact: Redact;
  /** A name or a remark, on one line. */
  label(text: string): string;
  /** Drops colons, so that a name such as "Ada: I agree" cannot pass for a message from Ada. */
  author(name: string): string;
  message(text: string, trust: Trust, shape?: Shape): string;
  document(text: string, trust: Trust, shape?: Shape): string;
}

const asIs: Shape = (text) => text;

/** `secrets` are the values of our own credentials. */
export function createClean(secrets: string[] = []): Clean {
  const redact = createRedact(secrets);
  // This comes before `shape`, which adds our own marks.
  const prepare = (text: string, trust: Trust): string => withoutImitatedMarks(redact(text), trust);
  return {
    redact,
    label: (text) => neutraliseLabel(prepare(text, "own")),
    author: (name) => neutraliseLabel(shorten(prepare(name, "external"), 120).replace(/(?<!\[REDACTED):/g, " ")),
    message: (text, trust, shape = asIs) => neutraliseMessage(shape(prepare(text, trust)), trust),
    document: (text, trust, shape = asIs) => neutraliseDocument(shape(prepare(text, trust)), trust),
  };
}
