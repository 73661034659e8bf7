import { isUtf8 } from "node:buffer";
import { loadPackage } from "../load-package.ts";
import { wideEncoding } from "../text/decode.ts";
import { writeAtomic } from "./atomic.ts";
import { realPath } from "./paths.ts";
import { readBytes } from "./read.ts";

/** A file of the user's, opened so that it can be saved with every untouched byte as it was. */
export interface UserFile {
  /** Undefined when there is no such file. A byte-order mark and the line ends are part of it. */
  text: string | undefined;
  newline: string;
  save(text: string, mode?: number): void;
}

export function openUserFile(file: string): UserFile {
  const bytes = readBytes(file);
  const iconv = loadPackage<typeof import("iconv-lite")>("iconv-lite");
  const encoding = bytes ? wideEncoding(bytes) : undefined;
  // Latin-1 carries any code page through unharmed. What we add to such a file is UTF-8.
  const isLegacy = bytes !== undefined && !encoding && !isUtf8(bytes);
  const text = bytes && iconv.decode(bytes, encoding ?? (isLegacy ? "latin1" : "utf8"), { stripBOM: false });
  const encode = (edited: string): Buffer =>
    isLegacy
      ? Buffer.from(
          edited.replace(/[\u0100-\u{10FFFF}]/gu, (char) => Buffer.from(char).toString("latin1")),
          "latin1",
        )
      : iconv.encode(edited, encoding ?? "utf8", { addBOM: false });
  return {
    text,
    newline: text?.includes("\r\n") ? "\r\n" : "\n",
    // A link, as dotfile managers make them, stays a link.
    save: (edited, mode = 0o644) => writeAtomic({ file: realPath(file), data: encode(edited), mode }),
  };
}
