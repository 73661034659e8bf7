import { causeOf, Fault } from "../errors.ts";
import { refuseUnlessUtf8 } from "../text/decode.ts";
import { writeAtomic } from "./atomic.ts";
import { realPath } from "./paths.ts";
import { readBytes } from "./read.ts";

/** A file of the user's, opened so that it can be saved with every untouched byte as it was. */
export interface UserFile {
  /** Undefined when there is no such file. A byte-order mark and the line ends are part of it. */
  text: string | undefined;
  save(text: string, mode?: number): void;
}

/** Throws for a file that is not UTF-8. */
export function openUserFile(file: string): UserFile {
  const bytes = readBytes(file);
  try {
    if (bytes) refuseUnlessUtf8(bytes);
  } catch (error) {
    throw new Fault(`Cannot change ${file}: ${causeOf(error)}`);
  }
  return {
    text: bytes?.toString("utf8"),
    // A link, as dotfile managers make them, stays a link.
    save: (edited, mode = 0o644) => writeAtomic({ file: realPath(file), data: edited, mode }),
  };
}
