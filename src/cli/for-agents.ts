/**
 * `dist/bin/boot-payload` and `dist/bin/feedback-log`, which agents are taught to run. A runtime allows a command by how
 * it starts. A second `--config` further on would run any file as code, and a second `--agent` would reach another's notes.
 */
import path from "node:path";
import { loadPackage } from "../base/load-package.ts";

const name = path.basename(import.meta.filename);
const flags = process.argv.slice(2).map((word) => word.split("=")[0]);
const twice = ["--agent", "--config", "--workspace"].find((flag) => flags.indexOf(flag) !== flags.lastIndexOf(flag));

if (twice) {
  process.stderr.write(`${name}: ${twice} is given twice. Leave out the second.\n`);
  process.exitCode = 2;
} else loadPackage(`../${name}.cjs`);
