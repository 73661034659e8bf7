import path from "node:path";
import { fold } from "../../base/text/strings.ts";
import type { Docs } from "../../config/schema.ts";
import { matcherOf, mayReach } from "./globs.ts";
import { readVaultSettings } from "./vault.ts";
import type { Scope } from "./walk.ts";

const TEXT_FILE = /\.(?:md|markdown|mdx|txt|org)$/i;

/** Which files a `docs` entry takes. */
export function scopeOf({ root, include, exclude, followSymlinks }: Docs): Scope {
  const asked = include.filter((pattern) => !pattern.startsWith("!"));
  // A Logseq graph's pages and journals can be Org files as well.
  const hasOrg = asked.includes("**/*.md") && readVaultSettings(root).app === "logseq";
  const wanted = hasOrg ? [...asked, "**/*.org"] : asked;
  const negated = include.filter((pattern) => pattern.startsWith("!")).map((pattern) => pattern.slice(1));
  const [included, excluded, reaches] = [matcherOf(wanted), matcherOf([...exclude, ...negated]), mayReach(wanted)];
  // "Sales/**" means the notes there, not the pictures; any other kind of file must be asked for by its extension.
  const isAskedFor = (file: string): boolean =>
    wanted.some((pattern) => path.extname(file) !== "" && fold(pattern).includes(fold(path.extname(file))));
  return {
    root,
    followSymlinks,
    excludes: excluded,
    wantsFile: (file) => included(file) && (TEXT_FILE.test(file) || isAskedFor(file)) && !excluded(file),
    wantsFolder: (folder) => reaches(folder) && !excluded(`${folder}/any/name`),
  };
}
