// Terminal codes, control characters, zero-width spaces, direction overrides, tags, and variation selectors after the first.
// Joiners and direction marks stay, as emoji and right-to-left scripts need them; so do the three tag flags.
const FLAG = String.raw`\u{1F3F4}\u{E0067}\u{E0062}[\u{E0061}-\u{E007A}]{3}\u{E007F}`;
const SELECTOR = String.raw`[\uFE00-\uFE0F\u{E0100}-\u{E01EF}]`;
const HIDDEN = String.raw`\x1B\[[\d;]{0,30}[A-Za-z]|[^\P{Cc}\t\n]|[\u00AD\u200B\u202A-\u202E\u2060-\u2064\u2066-\u2069\uFEFF\u{E0000}-\u{E007F}]`;
const INVISIBLE = new RegExp(`(${FLAG})|(${SELECTOR})${SELECTOR}+|${HIDDEN}`, "gu");
/** ASCII is ruled out first, which halves the time. */
const UNUSUAL = /[^ -~](?<![\t\n\u00A0-\u00AC\u00AE-\u200A\u2010-\u2027\u2070-\uD7FF])/;

/** The text as a person would see it. This comes first, as hidden characters could split a secret or a marker. */
export function visible(text: string): string {
  if (!UNUSUAL.test(text)) return text;
  return text
    .toWellFormed()
    .replace(/\r\n|[\r\v\f\u0085\u2028\u2029]/g, "\n")
    .replace(INVISIBLE, "$1$2");
}
