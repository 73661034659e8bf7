// Builds dist/, first installing the toolchain when this is a fresh clone.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { licencesOf } from "./licences.mjs";

const root = path.join(import.meta.dirname, "..");
const dist = (file = "") => path.join(root, "dist", file);
// Output goes to stderr, so that `npm pack --json` and `npm start --silent` keep stdout to themselves.
const run = (command, ...args) => execFileSync(command, args, { cwd: root, stdio: ["ignore", 2, 2] });

// npm writes .package-lock.json last, so an install that was cut short is done again.
const installed = [".package-lock.json", ".bin/tsc", ".bin/esbuild"];
if (!installed.every((file) => fs.existsSync(path.join(root, "node_modules", file)))) {
  // Under `npm install -g`, this script inherits settings that would install elsewhere and skip the compiler.
  run("npm", "ci", "--global=false", "--prefix=.", "--ignore-scripts", "--include=dev");
}
fs.rmSync(dist(), { recursive: true, force: true });
run("node_modules/.bin/tsc", "--emitDeclarationOnly");

// Node takes a fifth of a second to load our modules one by one, so each program is one file. No package is copied into
// it: each is installed, and imported as usual. Wired hooks and installed units point to these files by name.
const esbuild = await import("esbuild");
const build = (options) => esbuild.build({ absWorkingDir: root, outdir: "dist", bundle: true, ...options });
const forNode = { platform: "node", target: "node20.19", packages: "external" };
await build({
  ...forNode,
  format: "esm",
  entryPoints: {
    index: "src/index.ts",
    "openclaw-hook": "src/runtimes/openclaw/hook.ts",
    "pi-extension": "src/runtimes/pi/extension.ts",
  },
});
await build({
  ...forNode,
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  define: { "import.meta.filename": "__filename", "import.meta.dirname": "__dirname" },
  entryPoints: {
    "boot-payload": "src/cli/boot-payload.ts",
    "boot-payload-hook": "src/cli/hook-program.ts",
    "feedback-log": "src/cli/feedback-log.ts",
    "bin/boot-payload": "src/cli/for-agents.ts",
    "bin/feedback-log": "src/cli/for-agents.ts",
    worker: "src/jobs/schedule/worker.ts",
    "config-evaluator": "src/config/evaluator.ts",
    "source-runner": "src/sources/custom/runner.ts",
    "document-reader": "src/sources/documents/document-reader.ts",
  },
});

// Agents know these two by their plain names, and Node then needs to be told what they are.
for (const name of ["boot-payload", "feedback-log"]) fs.renameSync(dist(`bin/${name}.cjs`), dist(`bin/${name}`));
fs.writeFileSync(dist("bin/package.json"), '{ "type": "commonjs" }\n');

// The wiki's graph is one page that runs in a browser, so its script holds the package that it uses.
const viewer = await build({ entryPoints: { "graph-viewer": "src/jobs/wiki/graph/viewer/viewer.ts" }, metafile: true });
const copied = ["node_modules/gpt-tokenizer/", ...Object.keys(viewer.metafile.inputs)];
fs.writeFileSync(dist("LICENCES.md"), licencesOf(root, copied));

const { createJiti } = await import("jiti");
await createJiti(import.meta.url, { fsCache: false }).import("./write-token-tables.ts");
