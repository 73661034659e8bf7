#!/usr/bin/env node
/** A hook runs before every prompt, so it is spared reading the code of all the other commands. */
import path from "node:path";
import { loadPackage } from "../base/load-package.ts";
import { tuneForShortRun } from "../base/v8-flags.ts";
import { runBundle } from "./code-cache.ts";

if (process.argv[2] === "hook") loadPackage("./boot-payload-hook.cjs");
else runBundle(path.join(import.meta.dirname, "all-commands.cjs"));
// Only now, as V8 refuses a code cache that was made under other flags.
if (process.argv[2] === "compile" || process.argv[2] === "recall") tuneForShortRun();
