/** The folders of a path, last first. */
const foldersOf = (root: string): string[] => root.split("/").filter(Boolean).reverse();

/** As many of a root's last folders as tell it from the other roots: `docs`, or `south/docs` beside `north/docs`. */
export function rootName(root: string, roots: string[]): string {
  const own = foldersOf(root);
  const alike = (other: string[]): number => {
    const differs = own.findIndex((folder, depth) => folder !== other[depth]);
    return differs < 0 ? own.length : differs;
  };
  const shared = roots.filter((other) => other !== root).map((other) => alike(foldersOf(other)));
  return own
    .slice(0, 1 + Math.max(0, ...shared))
    .reverse()
    .join("/");
}

/** A note's path or, when an earlier note has that title, its path after as much of its root as it takes. */
export function freeTitle(file: string, root: string, roots: string[], taken: Set<string>): string {
  if (!taken.has(file)) return file;
  const title = `${rootName(root, roots)}/${file}`;
  return taken.has(title) ? `${root}/${file}` : title;
}
