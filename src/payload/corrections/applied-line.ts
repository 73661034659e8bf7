/** A fact as the daily review writes it into a working-context file. */
export const appliedLine = (day: string, citation: string, more: string): string => `- ${day}: ${citation}${more}`;

const APPLIED = /^- (\d{4}-\d\d-\d\d): .* \[[^[\]]+\](?: \(.*\))?\s*$/;

/** The date of a line that has the form of one that the review wrote. */
export const appliedOn = (line: string): string | undefined =>
  line.length < 20_000 ? APPLIED.exec(line)?.[1] : undefined;

/** The words in square brackets, of which one is the id of an entry. */
export const citedIn = (line: string): string[] => line.match(/(?<=\[)[^[\]]{1,200}(?=\])/g) ?? [];
