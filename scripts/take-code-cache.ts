/** Runs the bundle that is its first argument with the others, and stores what V8 has compiled by the end. */
import fs from "node:fs";
import v8 from "node:v8";
import { codeCacheOf, runBundle } from "../src/cli/code-cache.ts";

// A program starts under the usual flags, and V8 would refuse a cache that was taken under others.
v8.setFlagsFromString = () => {};
process.argv.splice(1, 1);
const [, bundle = ""] = process.argv;
const script = runBundle(bundle);
process.on("exit", () => fs.writeFileSync(codeCacheOf(bundle), script.createCachedData()));
