import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative !== ".." && !relative.startsWith(`..${path.sep}`) && !path.isAbsolute(relative);
}

/** The path with its links resolved, as far as it exists. */
export function realPath(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch {
    const link = fs.existsSync(path.dirname(file)) && danglingTarget(file);
    return link || path.join(realPath(path.dirname(file)), path.basename(file));
  }
}

function danglingTarget(file: string): string | undefined {
  try {
    return path.resolve(realPath(path.dirname(file)), fs.readlinkSync(file));
  } catch {
    return undefined;
  }
}

/** Whether a symbolic link takes `file` out of `folder`. */
export const leaves = (folder: string, file: string): boolean => !isInside(realPath(folder), realPath(file));

export const LINK_LEAVES =
  "a symbolic link leads out of its folder, so it was not followed. Set followSymlinks: true to allow that.";

/** For what is kept outside any config's state folder. */
export const userStateFolder = (): string =>
  path.join(process.env.XDG_STATE_HOME || path.join(os.homedir(), ".local/state"), "boot-payload");

/** Where other programs keep a user's settings. */
export const userConfigFolder = (): string => process.env.XDG_CONFIG_HOME || path.join(os.homedir(), ".config");

/** A path as a user writes it, with `~`, made absolute. */
export const resolvePath = (base: string, file: string): string =>
  path.resolve(
    base,
    file.replace(/^~(?=$|[/\\])/, () => os.homedir()),
  );

export const nearestThatExists = (file: string): string =>
  fs.existsSync(file) ? file : nearestThatExists(path.dirname(file));
