import fs from "node:fs";
import path from "node:path";
import { causeOf, codeOf } from "../../../base/errors.ts";
import { listFolder, listIfFolder, readHead } from "../../../base/files/read.ts";
import type { SyncContext } from "../account.ts";
import { flagsOf, inboxIn, isMaildir } from "../accounts/maildir.ts";
import { type Folder, type Listed, LONGEST_SOURCE, type Raw, type WithFolders } from "./folder.ts";

const HEAD_BYTES = 64 * 1024;

/** A maildir does not say what a folder is for. */
const NAMES = {
  sent: /(?:^|[./])sent(?: mail| items| messages)?$/i,
  archive: /(?:^|[./])archives?(?:[./]\d+)?$/i,
  all: /(?:^|[./])all mail$/i,
  bin: /(?:^|[./])(?:trash|bin|deleted (?:items|messages)|junk(?: e-?mail)?|spam)$/i,
};

/** The maildirs one or two levels below `base`, by their paths from there. */
function foldersBelow(base: string): string[] {
  const below = (folder: string): string[] =>
    listIfFolder(path.join(base, folder))
      .filter((name) => !/^(?:cur|new|tmp)$/.test(name))
      .map((name) => path.join(folder, name));
  return below("")
    .flatMap((folder) => [folder, ...below(folder)])
    .filter((folder) => isMaildir(path.join(base, folder)));
}

function rawOf(listed: Listed, file: string, part: "head" | "whole"): Raw {
  const stats = fs.statSync(file);
  if (!stats.isFile()) throw new Error("it is not a regular file. Move it away.");
  const start = readHead(file, Math.min(stats.size, part === "head" ? HEAD_BYTES : LONGEST_SOURCE));
  const end = part === "head" ? start.toString("latin1").search(/\r?\n\r?\n/) : -1;
  return { listed, source: end < 0 ? start : start.subarray(0, end), arrived: Math.floor(stats.mtimeMs) };
}

function folderOf(
  folder: string,
  role: Folder["role"],
  isWanted: (file: string) => boolean,
  { warn }: SyncContext,
): Folder {
  const all = ["new", "cur"].flatMap((part) =>
    listFolder(path.join(folder, part)).map((name) => path.join(folder, part, name)),
  );
  const files = new Map<Listed, string>();
  // A file's name starts with the time of its delivery, and ends with its flags.
  for (const file of all.reverse()) {
    const [name, flags] = [path.basename(file), flagsOf(file)];
    if (name.startsWith(".") || /[TD]/.test(flags) || !(flags.includes("R") || isWanted(file))) continue;
    files.set(
      {
        name: `${folder} ${name.replace(/[:;!]2,.*/, "")}`,
        state: flags.includes("R") ? "answered" : flags.includes("S") ? "read" : "unread",
      },
      file,
    );
  }
  return {
    role,
    mails: [...files.keys()],
    async *fetch(mails, part) {
      for (const listed of mails) {
        const file = files.get(listed) as string;
        try {
          yield rawOf(listed, file, part);
        } catch (error) {
          if (codeOf(error) !== "ENOENT") warn(`${file} was skipped: ${causeOf(error)}`);
        }
      }
    },
  };
}

export const withMaildirFolders: WithFolders<"maildir"> = ({ path: given, sent, folders: more }, context, work) => {
  const base = context.path(given);
  // With a folder for each, the others lie beside the Inbox.
  const home = /^inbox$/i.test(path.basename(base)) ? path.dirname(base) : base;
  const below = foldersBelow(home);
  const called = (names: RegExp): string[] =>
    below.filter((folder) => names.test(folder)).map((folder) => path.join(home, folder));
  const existing = (names: string[], key: string): string[] =>
    names.flatMap((name) => {
      const found = [path.resolve(base, name), path.resolve(base, `.${name}`), path.resolve(home, name)].find(
        isMaildir,
      );
      if (!found) context.warn(`${path.resolve(base, name)} is no maildir. Check \`${key}\`.`);
      return found ?? [];
    });
  const isOld = (file: string): boolean => (fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) < context.since;
  // Unread and flagged mail shows in Inbox until it is too old.
  const isNotShown = (file: string): boolean => /^[^F]*S[^F]*$/.test(flagsOf(file)) || isOld(file);
  const wanted: [string[], Folder["role"], (file: string) => boolean][] = [
    [sent ? existing([sent], "sent") : called(NAMES.sent), "sent", () => true],
    [[inboxIn(base)], "inbox", isNotShown],
    [more ? existing(more, "folders") : called(NAMES.archive), "filed", () => true],
    // Gmail's folder of all mail holds the Inbox too.
    [more ? [] : called(NAMES.all), "filed", isNotShown],
    [called(NAMES.bin), "bin", () => true],
  ];
  return work(
    wanted.flatMap(([names, role, isWanted]) => names.map((name) => folderOf(name, role, isWanted, context))),
  );
};
