import { Fault } from "../errors.ts";
import { loadPackage } from "../load-package.ts";
import { encodingOf } from "../text/decode.ts";
import { writeAtomic } from "./atomic.ts";
import { realPath } from "./paths.ts";
import { readBytes } from "./read.ts";

/** A file of the user's, opened so that it can be saved with every untouched byte as it was. */
export interface UserFile {
  /** Undefined when there is no such file. A byte-order mark and the line ends are part of it. */
  text: string | undefined;
  save(text: string, mode?: number): void;
}

export function openUserFile(file: string): UserFile {
  const bytes = readBytes(file);
  const iconv = loadPackage<typeof import("iconv-lite")>("iconv-lite");
  const read = (data: Buffer, encoding: string): string => iconv.decode(data, encoding, { stripBOM: false });
  const write = (text: string, encoding: string): Buffer => iconv.encode(text, encoding, { addBOM: false });
  const likely = bytes ? encodingOf(bytes) : "utf8";
  // Latin-1 carries any bytes through unchanged.
  const encoding = !bytes || write(read(bytes, likely), likely).equals(bytes) ? likely : "latin1";
  return {
    text: bytes && read(bytes, encoding),
    save(edited, mode = 0o644) {
      const data = write(edited, encoding);
      if (read(data, encoding) !== edited.toWellFormed())
        throw new Fault(
          `${file} is not UTF-8, and its code page lacks a character that must be added. Save it as UTF-8.`,
        );
      // A link, as dotfile managers make them, stays a link.
      writeAtomic({ file: realPath(file), data, mode });
    },
  };
}
