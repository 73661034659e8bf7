import fs from "node:fs";
import path from "node:path";
import { causeOf, Fault } from "../errors.ts";
import { realPath } from "./paths.ts";
import { isRunning, processTag } from "./process.ts";

export interface Write {
  file: string;
  data: string | Buffer;
  /** For a new file; one that exists keeps its mode. The default is owner only. */
  mode?: number;
  /** A cache can be rebuilt, so it need not wait for the disk. */
  disposable?: boolean;
}

const TEMPORARY = /^\..*\.(\d+_\d*)\.boot-payload-tmp$/;

/**
 * Replaces files so that a crash or a full disk leaves the old or the new one. All are staged before any is
 * renamed, so files that belong together change together.
 */
export function writeAtomic(...writes: Write[]): void {
  const staged = writes.map((write, index) => {
    // Not after the file, whose name may be as long as a name can be.
    const name = `.${index}.${processTag()}.boot-payload-tmp`;
    return { ...write, temporary: path.join(path.dirname(write.file), name) };
  });
  const attempt = (step: (write: Write, temporary: string) => void): void => {
    for (const write of staged) {
      try {
        step(write, write.temporary);
      } catch (error) {
        for (const { temporary } of staged) if (fs.existsSync(temporary)) fs.rmSync(temporary);
        throw new Fault(`Cannot write ${write.file}: ${causeOf(error)}`);
      }
    }
  };
  attempt(stage);
  attempt(({ file }, temporary) => fs.renameSync(temporary, file));
}

/** Makes `file` a relative symbolic link to `target`, in place of whatever it was. */
export function writeLink(file: string, target: string): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const folder = fs.realpathSync(path.dirname(file));
  const temporary = path.join(folder, `.link.${processTag()}.boot-payload-tmp`);
  fs.symlinkSync(path.relative(folder, path.join(realPath(path.dirname(target)), path.basename(target))), temporary);
  fs.renameSync(temporary, file);
}

function stage({ file, data, mode = 0o600, disposable }: Write, temporary: string): void {
  const folder = path.dirname(file);
  fs.mkdirSync(folder, { recursive: true, mode: mode === 0o600 ? 0o700 : 0o777 });
  removeLeftovers(folder);
  const old = fs.lstatSync(file, { throwIfNoEntry: false });
  const descriptor = fs.openSync(temporary, "wx", mode);
  try {
    if (old?.isFile()) fs.fchmodSync(descriptor, old.mode & 0o7777);
    if (old?.isFile() && process.getuid?.() === 0) fs.fchownSync(descriptor, old.uid, old.gid);
    fs.writeFileSync(descriptor, data);
    if (!disposable) fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Removes the temporary files of writers that were killed. */
export function removeLeftovers(folder: string): void {
  for (const name of fs.readdirSync(folder)) {
    const owner = TEMPORARY.exec(name)?.[1];
    if (owner && !isRunning(owner)) fs.rmSync(path.join(folder, name), { force: true });
  }
}
