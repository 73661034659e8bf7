/** V8's compiled form of a bundle, which the build makes so that no start has to parse it. V8 passes over one from another version. */
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import vm from "node:vm";

export const codeCacheOf = (bundle: string): string => `${bundle}.cache`;

/** Runs a CommonJS bundle, which must be ASCII, as `require` would. Node has this built in from version 22.1, but only with a folder that it may write to. */
export function runBundle(file: string): vm.Script {
  const source = `(function (exports, require, module, __filename, __dirname) {${fs.readFileSync(file, "latin1")}\n})`;
  const cachedData = fs.existsSync(codeCacheOf(file)) ? fs.readFileSync(codeCacheOf(file)) : undefined;
  const script = new vm.Script(source, { filename: file, cachedData });
  const module = { exports: {} };
  script.runInThisContext()(module.exports, createRequire(file), module, file, path.dirname(file));
  return script;
}
