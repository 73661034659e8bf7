// Builds dist/, first installing the toolchain when this is a fresh clone.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const root = path.join(import.meta.dirname, "..");
// Output goes to stderr, so that `npm pack --json` and `npm start --silent` keep stdout to themselves.
const run = (command, ...args) => execFileSync(command, args, { cwd: root, stdio: ["ignore", 2, 2] });

// npm writes .package-lock.json last, so an install that was cut short is done again.
const installed = [".package-lock.json", ".bin/tsc", ".bin/esbuild"];
if (!installed.every((file) => fs.existsSync(path.join(root, "node_modules", file)))) {
  // Under `npm install -g`, this script inherits settings that would install elsewhere and skip the compiler.
  run("npm", "ci", "--global=false", "--prefix=.", "--ignore-scripts", "--include=dev");
}
fs.rmSync(path.join(root, "dist"), { recursive: true, force: true });
run("node_modules/.bin/tsc", "--emitDeclarationOnly");

// Node takes longer to load a few hundred small modules than a warm compile takes, so ours are bundled.
// What lies behind a dynamic import still runs only when it is reached.
const { build } = await import("esbuild");
const { dependencies } = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));
const shared = {
  absWorkingDir: root,
  outdir: "dist",
  bundle: true,
  platform: "node",
  target: "node20.19",
};
const inlined = ["commander", "p-limit", "stemmer", "zod"];
const external = Object.keys(dependencies).filter((name) => !inlined.includes(name));

// Wired hooks and installed units point to these files by name, so the names may never change.
const modules = {
  index: "src/index.ts",
  "openclaw-hook": "src/runtimes/openclaw/hook.ts",
  "pi-extension": "src/runtimes/pi/extension.ts",
};
const programs = {
  "boot-payload": "src/cli/boot-payload.ts",
  "all-commands": "src/cli/all-commands.ts",
  "boot-payload-hook": "src/cli/boot-payload-hook.ts",
  "feedback-log": "src/cli/feedback-log.ts",
  worker: "src/jobs/schedule/worker.ts",
  "config-evaluator": "src/config/evaluator.ts",
  "source-runner": "src/sources/custom/runner.ts",
  "document-reader": "src/sources/documents/reader.ts",
  "bin/boot-payload": "src/cli/for-agents.ts",
  "bin/feedback-log": "src/cli/for-agents.ts",
};

await build({ ...shared, format: "esm", entryPoints: modules, external });
// The programs are CommonJS, which starts faster.
await build({
  ...shared,
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  entryPoints: programs,
  external,
  // Less to parse at every start. Names stay, for readable stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  define: { "import.meta.filename": "__filename", "import.meta.dirname": "__dirname" },
});

await build({
  ...shared,
  platform: "browser",
  target: "es2022",
  entryPoints: { "graph-viewer": "src/jobs/wiki/graph/viewer/viewer.ts" },
});

// Agents know these two by their plain names, and Node then needs to be told what they are.
const bin = path.join(root, "dist/bin");
for (const file of fs.readdirSync(bin)) fs.renameSync(path.join(bin, file), path.join(bin, path.parse(file).name));
fs.writeFileSync(path.join(bin, "package.json"), '{ "type": "commonjs" }\n');
