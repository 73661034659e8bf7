// Builds dist/, first installing the toolchain when this is a fresh clone.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { licencesOf } from "./licences.mjs";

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
const esbuild = await import("esbuild");
const { dependencies } = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));
// The tokenizer's tables are made from this package, though none of its code is bundled.
const bundled = ["node_modules/gpt-tokenizer/"];
async function build(options) {
  const shared = { absWorkingDir: root, outdir: "dist", bundle: true, platform: "node", target: "node20.19" };
  const { metafile } = await esbuild.build({ ...shared, metafile: true, ...options });
  bundled.push(...Object.keys(metafile.inputs));
}

// The dependencies of package.json are installed, and other packages are bundled. zod is both: the public types refer to it,
// as they do to @types/node.
const external = Object.keys(dependencies).filter((name) => name !== "zod");

// Large packages, of which we use a small part, and that not in every run. Each becomes one file in dist/packages/.
const packages = {
  ai: ["ai"],
  anthropic: ["@ai-sdk/anthropic"],
  "openai-compatible": ["@ai-sdk/openai-compatible"],
  ollama: ["ollama-ai-provider-v2"],
  mcp: ["@modelcontextprotocol/server", "@modelcontextprotocol/server/stdio"],
  mammoth: ["mammoth"],
  slack: ["@slack/web-api"],
};
const fromPackages = {
  name: "packages",
  setup(bundler) {
    for (const [file, names] of Object.entries(packages)) {
      const filter = new RegExp(`^(?:${names.join("|")})$`);
      bundler.onResolve({ filter }, () => ({ path: `./packages/${file}.cjs`, external: true }));
    }
  },
};

// esbuild would give each file that imports one of these its own copy of all the module's functions.
const sharedBuiltIns = {
  name: "built-ins",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:(?:fs|os|path)$/ }, ({ path: name, importer }) =>
      importer.endsWith(".ts") ? { path: name, namespace: "built-in" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "built-in" }, ({ path: name }) => ({
      contents: `export default require("${name}");`,
    }));
  },
};

// Wired hooks and installed units point to these files by name, so the names may never change.
const modules = {
  index: "src/index.ts",
  "openclaw-hook": "src/runtimes/openclaw/hook.ts",
  "pi-extension": "src/runtimes/pi/extension.ts",
};
const programs = {
  worker: "src/jobs/schedule/worker.ts",
  "config-evaluator": "src/config/evaluator.ts",
  "source-runner": "src/sources/custom/runner.ts",
  "document-reader": "src/sources/documents/document-reader.ts",
  "bin/boot-payload": "src/cli/for-agents.ts",
  "bin/feedback-log": "src/cli/for-agents.ts",
};

const commands = {
  "boot-payload": "src/cli/boot-payload.ts",
  "all-commands": "src/cli/all-commands.ts",
  "boot-payload-compile": "src/cli/boot-payload-compile.ts",
  "boot-payload-hook": "src/cli/boot-payload-hook.ts",
  "feedback-log": "src/cli/feedback-log.ts",
};

// The programs are CommonJS, which starts faster.
const commonJs = {
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  // Less to parse at every start. Names stay, for readable stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  // node-cron asks for the URL, but needs it only for a kind of task that we never make.
  define: { "import.meta.filename": "__filename", "import.meta.dirname": "__dirname", "import.meta.url": '"file:///"' },
};
const ours = { ...commonJs, external, plugins: [fromPackages, sharedBuiltIns] };

await build({ format: "esm", entryPoints: modules, external });
for (const [file, names] of Object.entries(packages)) {
  const contents = `module.exports = { ${names.map((name) => `...require("${name}")`).join(", ")} };`;
  const output = { outdir: undefined, outfile: `dist/packages/${file}.cjs` };
  await build({ ...commonJs, ...output, stdin: { contents, resolveDir: root }, external: ["zod"] });
}
await build({ ...ours, entryPoints: programs });
// `import()` would not find the exports of the files in dist/packages/, so it becomes `require`.
await build({ ...ours, entryPoints: commands, supported: { "dynamic-import": false } });
await build({
  platform: "browser",
  target: "es2022",
  entryPoints: { "graph-viewer": "src/jobs/wiki/graph/viewer/viewer.ts" },
});

// Agents know these two by their plain names, and Node then needs to be told what they are.
const bin = path.join(root, "dist/bin");
for (const file of fs.readdirSync(bin)) fs.renameSync(path.join(bin, file), path.join(bin, path.parse(file).name));
fs.writeFileSync(path.join(bin, "package.json"), '{ "type": "commonjs" }\n');

fs.writeFileSync(path.join(root, "dist/LICENCES.md"), licencesOf(root, bundled));

await build({ ...ours, entryPoints: ["scripts/write-token-tables.ts"] });
run(process.execPath, "dist/write-token-tables.cjs");
fs.rmSync(path.join(root, "dist/write-token-tables.cjs"));
