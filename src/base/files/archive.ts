import fs from "node:fs";
import path from "node:path";
import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import yauzl from "yauzl";
import { causeOf, Fault } from "../errors.ts";
import { decode } from "../text/decode.ts";

const MAX_BYTES = 4 * 1024 ** 3;
/** More than this cannot become one string. */
const MAX_FILE_BYTES = 400 * 1024 ** 2;

/** The files of an export by their path inside it, each as a function that reads it. */
export type Archive = Map<string, () => Promise<Buffer>>;

interface Member {
  name: string;
  size: number;
  read(): Promise<Buffer>;
}

/** Opens a folder or a .zip. Nothing is unpacked to disk. */
export async function openArchive(place: string): Promise<Archive> {
  let members: Member[];
  try {
    members = fs.statSync(place).isDirectory() ? folderMembers(place) : await zipMembers(place);
  } catch (error) {
    const isFileError = error instanceof Error && "syscall" in error;
    throw new Fault(
      `${place}: ${isFileError ? causeOf(error) : `it is not a sound .zip (${causeOf(error)}). Export it again.`}`,
    );
  }
  if (members.reduce((sum, { size }) => sum + size, 0) > MAX_BYTES) {
    throw new Fault(`${place} is over 4 GB unpacked. Export a shorter period.`);
  }
  const tooLarge = (): Promise<never> => Promise.reject(new Fault("it is over 400 MB. Export a shorter period."));
  const wanted = members.filter(({ name }) => !/(?:^|\/)(?:__MACOSX\/|\._)/.test(name));
  return new Map(
    wanted.map(({ name, size, read }) => [name.normalize("NFC"), size > MAX_FILE_BYTES ? tooLarge : read]),
  );
}

function folderMembers(folder: string): Member[] {
  const files = fs.readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files.map((entry) => {
    const file = path.join(entry.parentPath, entry.name);
    return { name: path.relative(folder, file), size: fs.statSync(file).size, read: async () => fs.readFileSync(file) };
  });
}

/** Holds no descriptor between reads, so an archive needs no closing. */
class Reader extends yauzl.RandomAccessReader {
  file = "";

  override _readStreamForRange(start: number, end: number): Readable {
    return fs.createReadStream(this.file, { start, end: end - 1 });
  }
}

async function zipMembers(file: string): Promise<Member[]> {
  const reader = Object.assign(new Reader(), { file });
  const open = promisify<Reader, number, yauzl.Options, yauzl.ZipFile>(yauzl.fromRandomAccessReader);
  // macOS stores UTF-8 names without saying so, which yauzl would read as code page 437.
  const zip = await open(reader, fs.statSync(file).size, { autoClose: false, decodeStrings: false });
  const stream = promisify<yauzl.Entry, Readable>(zip.openReadStream.bind(zip));
  const members: Member[] = [];
  zip.on("entry", (entry: yauzl.Entry) => {
    const name = decode(Buffer.from(entry.fileName)).text.replaceAll("\\", "/");
    members.push({ name, size: entry.uncompressedSize, read: async () => buffer(await stream(entry)) });
  });
  await new Promise((resolve, reject) => zip.on("end", resolve).on("error", reject));
  return members;
}
