/** An expected failure. Its message says what, where and what to do, and is printed without a stack. */
export class Fault extends Error {
  readonly exitCode: number = 1;
}

/** Wrong usage or a wrong config. */
export class UsageFault extends Fault {
  override readonly exitCode: number = 2;
}

/** An input that is over one of our size limits. */
export class TooLarge extends Fault {}

export function codeOf(error: unknown): string | undefined {
  return error instanceof Object && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** The code with which reading a file fails once iCloud has evicted it. */
export const EVICTED = "Unknown system error -11";

const FILE_ERRORS: Record<string, string> = {
  ENOENT: "it does not exist. Check the path, and that its drive is mounted.",
  ENOTDIR: "part of the path is a file, not a folder. Check the path.",
  EISDIR: "it is a folder, not a file. Check the path.",
  EACCES: "permission denied. Give this user access to it.",
  EPERM: "not permitted. On macOS, give node Full Disk Access under Privacy & Security.",
  ELOOP: "it is a loop of symbolic links. Mend the link.",
  ENOSPC: "the disk is full. Free some space.",
  EDQUOT: "the disk quota is used up. Free some space.",
  EFBIG: "the file size limit was reached. Free some space or raise the limit.",
  EROFS: "the disk is read-only. Mount it writable.",
  [EVICTED]: "it was evicted to iCloud. Choose Keep Downloaded for it in Finder.",
};

/** The cause of an error and, for file errors, the fix; for a message that already names the file. */
export function causeOf(error: unknown): string {
  return FILE_ERRORS[codeOf(error) ?? ""] ?? (error instanceof Error ? error.message : String(error));
}

/** The cause of an error, after the path of the file that it concerns. */
export function messageOf(error: unknown): string {
  const hasPath = error instanceof Error && "path" in error && typeof error.path === "string";
  return hasPath ? `${error.path}: ${causeOf(error)}` : causeOf(error);
}
