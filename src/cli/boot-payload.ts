#!/usr/bin/env node
/** A hook runs before every prompt, so it is spared reading the code of all the other commands. */
import { loadPackage } from "../base/load-package.ts";

loadPackage(process.argv[2] === "hook" ? "./boot-payload-hook.cjs" : "./all-commands.cjs");
