#!/usr/bin/env node
/** A hook runs before every prompt and a compile all day, so both are spared reading the code of all the other commands. */
import { loadPackage } from "../base/load-package.ts";

const [, , command] = process.argv;
loadPackage(command === "hook" || command === "compile" ? `./boot-payload-${command}.cjs` : "./all-commands.cjs");
