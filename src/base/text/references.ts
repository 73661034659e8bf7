/** Markdown's way to write a character beyond ASCII: `€` is `&#x20AC;`. */
export const REFERENCE = /&#x(?![0-7]?[\dA-F];)(10[\dA-F]{4}|[1-9A-F][\dA-F]{1,4});/g;

export const characterOf = (hex: string): string => String.fromCodePoint(Number.parseInt(hex, 16));

export const withoutReferences = (text: string): string =>
  text.replace(REFERENCE, (_, hex: string) => characterOf(hex));
