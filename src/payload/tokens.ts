import { loadPackage } from "../lazy.ts";

type Tokenizer = typeof import("gpt-tokenizer/encoding/o200k_base");

/** The o200k token count of a text. Special tokens count as the plain text that they are. */
export function countTokens(text: string): number {
  return loadPackage<Tokenizer>("gpt-tokenizer/encoding/o200k_base").countTokens(text, {
    disallowedSpecial: new Set(),
  });
}
