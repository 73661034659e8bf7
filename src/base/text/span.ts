export type Span = [start: number, end: number];

export const overlaps = (a: Span, b: Span): boolean => a[0] < b[1] && b[0] < a[1];

/** From the first start to the last end. */
export const spanning = (spans: Span[]): Span => [
  Math.min(...spans.map(([start]) => start)),
  Math.max(...spans.map(([, end]) => end)),
];

export const spliced = (text: string, [start, end]: Span, words: string): string =>
  text.slice(0, start) + words + text.slice(end);
