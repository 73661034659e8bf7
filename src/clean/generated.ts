const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** Whether a machine drew a value at random. Names, slugs, dates and ticket numbers seldom change between digits, capitals and small letters. */
export function isGenerated(value: string): boolean {
  if (value.length < 12) return false;
  const hasLongRun = (value.match(/[A-Za-z\d]{16,}/g) ?? []).some((run) => /\d/.test(run) && /[A-Za-z]/.test(run));
  const changes = count(value, /\d(?=[A-Za-z])|[A-Za-z](?=\d)|[a-z](?=[A-Z](?![a-z]{2}))/g);
  return hasLongRun || changes >= Math.max(4, value.length / 8);
}
