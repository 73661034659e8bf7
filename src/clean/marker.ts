/** What stands in the place of a secret. */
export const marker = (kind: string): string => `[REDACTED:${kind}]`;

export const countRedactions = (text: string): number => text.match(/\[REDACTED:[\w-]+\]/g)?.length ?? 0;
