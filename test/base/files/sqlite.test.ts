import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { openDatabase } from "../../../src/base/files/sqlite.ts";
import { team } from "../../support/team.ts";

/** Apple's sqlite3 refuses `-readonly` for a WAL database that has no WAL. */
const APPLE = `#!/bin/sh
case "$*" in *immutable=1*) PATH="$REAL_PATH" exec sqlite3 "$@";; esac
echo "Error: in prepare, unable to open database file (14)" >&2; exit 1`;

test("an idle database opens with Apple's sqlite3, and is never read past its WAL", async () => {
  const mac = team({ "bin/sqlite3": APPLE });
  const file = mac.at("50% #1?.db");
  execFileSync("sqlite3", [file, "PRAGMA journal_mode=WAL; CREATE TABLE t (a); INSERT INTO t VALUES ('kept')"]);
  fs.chmodSync(mac.at("bin/sqlite3"), 0o755);
  vi.stubEnv("REAL_PATH", process.env.PATH);
  vi.stubEnv("PATH", mac.at("bin"));
  onTestFinished(() => void vi.unstubAllEnvs());
  const read = async () => (await openDatabase(file, AbortSignal.timeout(60_000))).query("SELECT a FROM t");
  expect(await read()).toEqual([{ a: "kept" }]);
  fs.writeFileSync(`${file}-wal`, "");
  await expect(read()).rejects.toThrow("unable to open");
});
