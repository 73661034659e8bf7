/** V8's compiled form of a bundle, which the build makes so that no start has to parse it. V8 passes over one from another version. */
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import vm from "node:vm";

export const codeCacheOf = (bundle: string): string => `${bundle}.cache`;

/** Runs a bundle, which must be one function, in ASCII. Node has such a cache from version 22.1, but only with a folder that it may write to. */
export function runBundle(file: string): vm.Script {
  const cachedData = fs.existsSync(codeCacheOf(file)) ? fs.readFileSync(codeCacheOf(file)) : undefined;
  const script = new vm.Script(fs.readFileSync(file, "latin1"), { filename: file, cachedData });
  script.runInThisContext()(createRequire(file), file, path.dirname(file));
  return script;
}
