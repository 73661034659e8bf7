import { execFile } from "node:child_process";
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { causeOf, codeOf, Fault } from "../errors.ts";
import { ifExists, stampOf } from "./read.ts";

export type Row = Record<string, string | number | null>;

export interface Database {
  query(sql: string): Promise<Row[]>;
  /** Whether it has a `table.column`. Apps add and drop them between versions. */
  has(column: string): boolean;
  /** `table.column` for use in a query, or `NULL` when there is none. */
  column(name: string): string;
}

async function ask(place: string, sql: string, signal: AbortSignal): Promise<Row[]> {
  const args = ["-init", "/dev/null", "-batch", "-readonly", "-json", "-cmd", ".timeout 5000", place, sql];
  const { stdout } = await promisify(execFile)("sqlite3", args, { signal, maxBuffer: 256 * 1024 * 1024 });
  return JSON.parse(stdout || "[]");
}

/**
 * Apple's sqlite3 cannot open a WAL database read-only while it has no WAL, which is how a closed app leaves it. As
 * `immutable` it can. That takes no lock and reads no WAL, so the answer counts only if the app stayed closed.
 */
async function askAtRest(file: string, sql: string, signal: AbortSignal, error: unknown): Promise<Row[]> {
  if (!/unable to open database file/.test(causeOf(error)) || fs.existsSync(`${file}-wal`)) throw error;
  const before = databaseStamp(file);
  const rows = await ask(`${pathToFileURL(file).href}?immutable=1`, sql, signal);
  if (databaseStamp(file) !== before) throw new Error("it changed while it was read");
  return rows;
}

/** Opens another program's database, read-only. The sqlite3 program sees rows that are still in the WAL, and needs no native addon. */
export async function openDatabase(file: string, signal: AbortSignal): Promise<Database> {
  try {
    fs.closeSync(fs.openSync(file, "r"));
  } catch (error) {
    const access = codeOf(error) === "EACCES" ? " On macOS, node needs Full Disk Access." : "";
    throw new Fault(`${file}: ${causeOf(error)}${access}`);
  }
  const query = async (sql: string): Promise<Row[]> => {
    try {
      return await ask(file, sql, signal).catch((error) => askAtRest(file, sql, signal, error));
    } catch (error) {
      if (codeOf(error) === "ENOENT")
        throw new Fault("The sqlite3 program is not installed. Install it, as with `apt install sqlite3`.");
      const said =
        error instanceof Error && "stderr" in error ? String(error.stderr).trim().split("\n")[0] : causeOf(error);
      throw new Fault(
        `${file} cannot be read (${said}). Check that it is the app's database and, on macOS, that node has Full Disk Access.`,
      );
    }
  };
  const rows = await query(
    "SELECT t.name || '.' || c.name AS name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table' AND t.sql NOT LIKE 'CREATE VIRTUAL%'",
  );
  const columns = new Set(rows.map(({ name }) => String(name).toLowerCase()));
  const has = (column: string): boolean => columns.has(column.toLowerCase());
  return { query, has, column: (name) => (has(name) ? name : "NULL") };
}

/** Changes whenever a database does, also while the change is still in its WAL. */
export const databaseStamp = (file: string): string =>
  [file, `${file}-wal`].map((name) => ifExists(() => stampOf(fs.statSync(name)))).join(" ");

export const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** The first of these values that is text, and not empty. */
export const firstText = (...values: unknown[]): string =>
  values.find((value): value is string => typeof value === "string" && value !== "") ?? "";
