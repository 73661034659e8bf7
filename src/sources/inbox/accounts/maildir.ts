import fs from "node:fs";
import { causeOf, codeOf, Fault } from "../../../base/errors.ts";
import { listFolder, readHead } from "../../../base/files/read.ts";
import { MOST_OLDER, type Pending, type ReadAccount } from "../account.ts";

export const flagsOf = (name: string): string => /[:;!]2,([A-Za-z]*)$/.exec(name)?.[1] ?? "";

/** Unread or flagged, and neither answered, trashed nor a draft. */
function isPending(name: string): boolean {
  const flags = flagsOf(name);
  return !/[RTD]/.test(flags) && (!flags.includes("S") || flags.includes("F"));
}

export const isMaildir = (folder: string): boolean => ["cur", "new"].some((name) => fs.existsSync(`${folder}/${name}`));

/** `base` is the account's `path`, which may also be the folder above. */
export function inboxIn(base: string): string {
  const root = ["", "/INBOX", "/Inbox"].map((inner) => base + inner).find(isMaildir);
  if (root) return root;
  throw new Fault(
    `${base} is no maildir: it has neither cur/ nor new/. Check \`path\`, and that its drive is mounted.`,
  );
}

type Head = Pick<Pending, "key" | "time">;

/** Enough of a message to know it again, and its date. A file's name changes with its flags and with each re-sync. */
function identify(file: string): Head {
  const stats = fs.statSync(file);
  if (!stats.isFile()) throw new Fault("it is not a regular file. Move it away.");
  const arrived = Math.floor(stats.mtimeMs);
  const start = readHead(file, 64 * 1024).toString("latin1");
  const head = (start.split(/\r?\n\r?\n/, 1)[0] ?? "").replace(/\r?\n[ \t]+/g, " ");
  const header = (name: string): string | undefined => new RegExp(`^${name}:(.*)`, "im").exec(head)?.[1]?.trim();
  const key = header("message-id") ? JSON.stringify([header("message-id"), header("from"), header("subject")]) : start;
  // A sync tool gives old mail a new file time, and a sender's clock can be wrong. The server's own stamp is best.
  const received = Date.parse(header("received")?.split(";").at(-1) ?? "");
  return { key, time: Math.min(arrived, received || Date.parse(header("date") ?? "") || arrived) };
}

export const readMaildir: ReadAccount<"maildir"> = async function* (
  options,
  { since, path, keep, passOver, warn, redact, zone, signal },
) {
  const { readMail } = await import("../mail/read.ts");
  const root = inboxIn(path(options.path));
  async function orSkip<Result>(file: string, read: () => Result | Promise<Result>): Promise<Result | undefined> {
    signal.throwIfAborted();
    try {
      return await read();
    } catch (error) {
      if (codeOf(error) !== "ENOENT") warn(`${file} was skipped: ${causeOf(error)}`);
      return undefined;
    }
  }

  const heads: (Head & { file: string })[] = [];
  // Mail moves from new to cur, so in this order a move in mid-sync is seen twice rather than never.
  for (const folder of [`${root}/new`, `${root}/cur`]) {
    for (const name of listFolder(folder).filter((one) => !one.startsWith(".") && isPending(one))) {
      const file = `${folder}/${name}`;
      const head = await orSkip(file, () => identify(file));
      if (head) heads.push({ ...head, file });
    }
  }
  heads.sort((a, b) => b.time - a.time);
  const wanted = heads.slice(0, heads.filter(({ time }) => time >= since).length + MOST_OLDER);
  passOver(heads.length - wanted.length);
  for (const { file, ...head } of wanted.filter(({ key }) => !keep(key))) {
    const mail = await orSkip(file, async () => readMail(await fs.promises.readFile(file), { redact, zone }));
    if (mail) yield { ...head, ...mail };
  }
};
