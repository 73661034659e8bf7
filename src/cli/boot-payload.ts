#!/usr/bin/env node
/** A hook runs before every prompt and a compile all day, so both are spared reading the code of all the other commands. */
import path from "node:path";
import { runBundle } from "./code-cache.ts";

const [, , command] = process.argv;
const bundle = command === "hook" || command === "compile" ? `boot-payload-${command}.main.cjs` : "all-commands.cjs";
runBundle(path.join(import.meta.dirname, bundle));
