/** In indentation, after a key's colon, a dash or a comma, or at the end of a line. Elsewhere it is part of a value. */
const MISPLACED =
  /(?:^[ \t]{0,200}|(?:^[ \t]{0,200}-|[:,[{]) {0,8})[\u00A0\u2007\u202F]|[\u00A0\u2007\u202F] {0,8}(?:$|[:#\]}])/m;

/** Text pasted from a page often has no-break spaces, which look like spaces and break YAML. Names the first. */
export function noBreakSpaceIn(yaml: string): string | undefined {
  const at = yaml.replace(/^ *#.*/gm, (comment) => " ".repeat(comment.length)).search(MISPLACED);
  if (at < 0) return undefined;
  const line = yaml.slice(0, at).split("\n").length;
  return `line ${line} has a no-break space, which YAML does not take for a space. Replace it with a plain one.`;
}
