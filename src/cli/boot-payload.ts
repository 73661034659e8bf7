#!/usr/bin/env node
/** A hook runs before every prompt, so it is spared reading the code of all the other commands. */
import path from "node:path";
import { tuneForShortRun } from "../base/v8-flags.ts";
import { runBundle } from "./code-cache.ts";

const bundle = process.argv[2] === "hook" ? "boot-payload-hook.main.cjs" : "all-commands.cjs";
runBundle(path.join(import.meta.dirname, bundle));
// Only now, as V8 refuses a code cache that was made under other flags.
if (process.argv[2] === "compile" || process.argv[2] === "recall") tuneForShortRun();
