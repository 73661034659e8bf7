import path from "node:path";
import { fold } from "../../base/text/strings.ts";
import type { Docs } from "../../config/schema.ts";
import { matcherOf, mayReach } from "./globs.ts";
import { readVaultSettings } from "./vault.ts";
import type { Scope } from "./walk.ts";

export const TEXT_FILE = /\.(?:md|markdown|mdx|txt|org|canvas)$/i;
const DOCUMENT = /\.(?:pdf|docx?|odt|rtf|pages|epub|xlsx?|ods|numbers|[ct]sv|pptx?|odp|markdown|mdx|txt|org)$/i;

/** Whether an agent would want to know that this file exists, though we do not read it. */
export const isDocument = (file: string): boolean => DOCUMENT.test(file);

/** Which files a `docs` entry takes. */
export function scopeOf({ root, include, exclude, followSymlinks }: Docs): Scope {
  const asked = include.filter((pattern) => !pattern.startsWith("!"));
  // Asking for all the notes of a folder takes its canvases, and a Logseq graph's Org files.
  const kinds = readVaultSettings(root).app === "logseq" ? [".canvas", ".org"] : [".canvas"];
  const wanted = asked.flatMap((pattern) => [
    pattern,
    ...(pattern.endsWith("*.md") ? kinds.map((kind) => pattern.replace(/\.md$/, kind)) : []),
  ]);
  const negated = include.filter((pattern) => pattern.startsWith("!")).map((pattern) => pattern.slice(1));
  const [included, excluded, reaches] = [matcherOf(wanted), matcherOf([...exclude, ...negated]), mayReach(wanted)];
  // "Sales/**" means the notes there, not the pictures; any other kind of file must be asked for by its extension.
  const isAskedFor = (file: string): boolean => {
    const extension = fold(path.extname(file));
    const isInList = (pattern: string): boolean =>
      /\.[@+]?[{(]([^{}()]*)[})]$/.exec(pattern)?.[1]?.split(/[,|]/).includes(extension.slice(1)) ?? false;
    return extension !== "" && wanted.map(fold).some((pattern) => pattern.includes(extension) || isInList(pattern));
  };
  const asNote = (file: string): string => file.replace(/\.\w+$/, ".md");
  const isExcluded = (file: string): boolean =>
    exclude.length + negated.length > 0 && (excluded(file) || excluded(asNote(file)));
  return {
    root,
    followSymlinks,
    excludes: excluded,
    wantsFile: (file) => included(file) && (TEXT_FILE.test(file) || isAskedFor(file)) && !isExcluded(file),
    listsFile: (file) => isDocument(file) && (included(file) || included(asNote(file))) && !isExcluded(file),
    wantsFolder: (folder) => reaches(folder) && !excluded(`${folder}/any/name`),
  };
}
