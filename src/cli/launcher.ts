#!/usr/bin/env node
/** `dist/boot-payload-hook.cjs` and `dist/feedback-log.cjs`. Each runs the bundle of its name from V8's code cache. */
import { runBundle } from "./code-cache.ts";

runBundle(import.meta.filename.replace(/\.cjs$/, ".main.cjs"));
