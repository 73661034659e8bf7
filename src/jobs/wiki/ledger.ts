/** Which sources were ingested, and what they held then. */

import fs from "node:fs";
import path from "node:path";
import { UsageFault } from "../../base/errors.ts";
import { appendMarkdown } from "../../base/files/append.ts";
import { readText } from "../../base/files/read.ts";
import { sha256 } from "../../base/hash.ts";
import { oncePerOptions } from "../../base/memo.ts";
import { isRecord } from "../../base/text/json.ts";
import { compareText } from "../../base/text/strings.ts";
import { createClean } from "../../clean/clean.ts";
import { linkResolver, type Resolve } from "../../sources/notes/links.ts";
import type { NoteFile } from "../../sources/notes/walk.ts";
import { everythingIn, walk } from "../../sources/notes/walk.ts";
import type { Operation } from "./operation.ts";
import { isWikiPage, LOG, type Vault } from "./pages.ts";
import { readShared, sharedText, sortedByKey } from "./shared-file.ts";
import { basisIn } from "./stamp.ts";
import { claimFinder, outdatedIn } from "./statements.ts";
import { readClaims, type SourceClaims } from "./store.ts";

const LEDGER = ".wiki-sources.json";

type Ledger = Record<string, string>;

export interface WikiStatus {
  /** Sources that are new or changed since they were ingested. */
  pending: string[];
  /** Those of them that were ingested before. */
  changed: string[];
  /** Sources that a page cites and that do not exist. */
  missing: string[];
  /** The pages that cite a pending or missing source, or quote what a source no longer says. */
  stale: { path: string; sources: string[] }[];
}

export function readLedger(root: string): Ledger {
  const isSound = ({ sources }: Record<string, unknown>): boolean => isRecord(sources);
  return (
    readShared<{ sources: Ledger }>(path.join(root, LEDGER), isSound, "and record the sources again")?.sources ?? {}
  );
}

/** Notes the hashes that these sources had when they were ingested. */
export function addToLedger(operation: Operation, hashes: Ledger): void {
  operation.write(LEDGER, sharedText({ sources: sortedByKey({ ...readLedger(operation.root), ...hashes }) }));
}

/** Gives the log's new line. */
export function addToLog(operation: Operation, date: string, kind: string, title: string): string {
  const line = `## [${date}] ${kind} | ${createClean().label(title)}`;
  operation.edit(LOG, (file) => appendMarkdown(file, `\n${line}\n`, { head: "# Log\n", mode: 0o644 }));
  return line;
}

const filesIn = (root: string): NoteFile[] => walk(everythingIn(root)).files;

/** The hash of a file's content, or of all the files in a folder. Undefined when there is neither. */
export function hashOf(file: string): string | undefined {
  const stats = fs.existsSync(file) ? fs.statSync(file) : undefined;
  if (stats?.isDirectory())
    return sha256(
      filesIn(file)
        .map((found) => `${found.path} ${hashOf(found.file)}`)
        .join("\n"),
    );
  if (!stats?.isFile()) return undefined;
  const bytes = fs.readFileSync(file);
  // A checkout may change line ends, which does not count as a change.
  return sha256(bytes.includes(0) ? bytes : Buffer.from(bytes.toString("latin1").replaceAll("\r\n", "\n"), "latin1"));
}

/** Gives the function that tells whether a source has changed or gone since a model or an agent last read it. */
export function changeFinder(root: string, stored: Map<string, SourceClaims>): (source: string) => boolean {
  const ledger = readLedger(root);
  return oncePerOptions((source: string) => {
    const hash = hashOf(path.join(root, source));
    const read = stored.has(source) ? stored.get(source)?.hash : ledger[source];
    return hash === undefined || (read !== undefined && read !== hash);
  });
}

const keyOf = (root: string, file: string): string => path.relative(root, path.resolve(root, file)).normalize("NFC");

/** The file that a page cites by path or link, without any `#L10` or `:10`. */
function citedFile(citation: string, root: string, resolve: Resolve<NoteFile>): string | undefined {
  if (/^[a-z][\w+.-]*:\/\/|^[\w.-]+\.(?:com|org|net|edu|gov|io|dev)(?:\/|$)/i.test(citation)) return undefined;
  const name = citation.replace(/^\[\[|(?:\|.*)?\]\]$/g, "");
  const bare = name.replace(/#.*$|:\d[\d,-]*$/, "");
  const existing = [name, bare].find((file) => fs.existsSync(path.resolve(root, file)));
  // Anything else, such as "a call with Ada", is no file.
  return existing
    ? keyOf(root, existing)
    : (resolve(bare, "raw/")?.path ?? (/\/|\.\w{1,8}$/.test(bare) ? keyOf(root, bare) : undefined));
}

export function wikiStatus({ root, files, pages, isWiki }: Vault): WikiStatus {
  const ledger = readLedger(root);
  const stored = readClaims(root);
  const findClaim = claimFinder(stored);
  const resolve = linkResolver(files.filter((found) => !isWiki || !found.path.startsWith("wiki/")));
  const citing = pages
    .filter((page) => (isWiki ? isWikiPage(page) : page.note && !page.skipped))
    .map((page) => ({
      path: page.path,
      outdated: stored.size > 0 && basisIn(page.source) ? outdatedIn(page.source, findClaim) : [],
      sources: [
        ...new Set(
          page.values("sources", "source_files").flatMap((citation) => citedFile(citation, root, resolve) ?? []),
        ),
      ],
    }));
  const onDisk = new Map(files.map((found) => [found.path, found.file]));
  const hidden = new Set(pages.filter(({ note }) => !note).map((page) => page.path));
  const sources = new Set([
    ...[...onDisk.keys()].filter((file) => file.startsWith("raw/")),
    ...citing.flatMap((page) => page.sources),
    ...Object.keys(ledger),
  ]);
  const hashes = new Map(
    [...sources]
      .filter((source) => !hidden.has(source))
      .sort(compareText)
      .map((source) => [source, hashOf(onDisk.get(source) ?? path.resolve(root, source))]),
  );
  const pending = [...hashes]
    .filter(([source, hash]) => hash !== undefined && hash !== ledger[source])
    .map(([source]) => source);
  const missing = [...new Set(citing.flatMap((page) => page.sources))].filter(
    (source) => hashes.has(source) && hashes.get(source) === undefined,
  );
  const unsettled = new Set([...pending, ...missing]);
  return {
    pending,
    missing,
    changed: pending.filter((source) => Object.hasOwn(ledger, source)),
    stale: citing
      .map(({ path, sources, outdated }) => ({
        path,
        sources: [...new Set([...sources.filter((source) => unsettled.has(source)), ...outdated])],
      }))
      .filter((page) => page.sources.length > 0),
  };
}

export interface Activity {
  kind: "ingest" | "query" | "lint";
  /** For an ingest, the source. Otherwise the title. */
  subject: string;
  title?: string;
  date: string;
}

function titleOf(file: string): string {
  const text = /\.(?:md|markdown)$/i.test(file) ? (readText(file) ?? "") : "";
  return (
    /^(?:title: *["']?|# )(.+?)["']?$/m.exec(text.slice(0, 4000))?.[1] ??
    path.basename(file).replace(/\.(?:md|markdown|txt)$/i, "")
  );
}

/** Appends to the log and, for an ingest, notes what the source holds now. Gives the log's new line. */
export function record(operation: Operation, { kind, subject, title, date }: Activity): { line: string } {
  const { root } = operation;
  if (kind !== "ingest") return { line: addToLog(operation, date, kind, title ?? subject) };
  const source = [root, "."].map((base) => path.resolve(base, subject)).find((file) => fs.existsSync(file));
  if (!source)
    throw new UsageFault(
      `There is no source ${subject} in ${root}. Give its path from there; \`boot-payload wiki status\` lists them.`,
    );
  const inside = fs.statSync(source).isDirectory()
    ? filesIn(source)
        .map((found) => path.join(source, found.path))
        .filter((file) => keyOf(root, file).startsWith("raw/"))
    : [];
  addToLedger(
    operation,
    Object.fromEntries([source, ...inside].map((file) => [keyOf(root, file), hashOf(file) ?? ""])),
  );
  return { line: addToLog(operation, date, kind, title ?? titleOf(source)) };
}
