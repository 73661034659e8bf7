import { digest } from "../../base/hash.ts";

export const hashOf = (...parts: (string | undefined)[]): string => digest(parts.join("\n")).slice(0, 9);

/** Gives each key as it is the first time, and with its number after that. */
export function numbering(): (key: string) => string {
  const counts = new Map<string, number>();
  return (key) => {
    const count = counts.get(key) ?? 0;
    counts.set(key, count + 1);
    return count === 0 ? key : `${key}${count}`;
  };
}
