// Builds dist/, first installing the toolchain when this is a fresh clone.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const root = path.join(import.meta.dirname, "..");
// Output goes to stderr, so that `npm pack --json` and `npm start --silent` keep stdout to themselves.
const run = (command, ...args) => execFileSync(command, args, { cwd: root, stdio: ["ignore", 2, 2] });

if (!fs.existsSync(path.join(root, "node_modules/.bin/tsc"))) {
  // Under `npm install -g`, this script inherits settings that would install elsewhere and skip the compiler.
  run("npm", "ci", "--global=false", "--prefix=.", "--ignore-scripts", "--include=dev");
}
fs.rmSync(path.join(root, "dist"), { recursive: true, force: true });
run("node_modules/.bin/tsc");
const { bin } = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));
for (const program of Object.values(bin)) fs.chmodSync(path.join(root, program), 0o755);
