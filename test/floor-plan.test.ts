import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ROOT, start, team } from "./support/team.ts";

const FLOORS = ["cli", "jobs", "runtimes", "sources", "model", "payload", "config", "clean", "base"];

/** The paths of those of `files` that the project's linter refuses. */
async function refused(files) {
  const project = team({
    ...files,
    ".gitignore": "dist/",
    "biome.json": fs.readFileSync(path.join(ROOT, "biome.json")),
  });
  const biome = path.join(ROOT, "node_modules/.bin/biome");
  const args = ["lint", "src", "--diagnostic-level=error", "--max-diagnostics=none", "--reporter=github"];
  const { stdout } = await start(biome, args, { cwd: project.dir }).done;
  return [...new Set(stdout.match(/(?<=file=\S*)src\/[^,]+/g))].sort();
}

test("src/ holds the folders of the floor plan and the public API, and nothing else", () => {
  expect(fs.readdirSync(path.join(ROOT, "src")).sort()).toEqual([...FLOORS, "index.ts"].sort());
});

test("the linter refuses every kind of import that points up, and none that points down", async () => {
  const [files, upward] = [{}, []];
  for (const [floor, from] of FLOORS.entries()) {
    for (const [other, to] of FLOORS.entries()) {
      const imports = {
        [`src/${from}/${to}.ts`]: `export { a } from "../${to}/a.ts";`,
        [`src/${from}/deep/${to}.ts`]: `import type { A } from "../../${to}/b/a.ts";\nexport type B = A;`,
        [`src/${from}/late-${to}.ts`]: `export const a = import("../${to}/a.ts");`,
      };
      Object.assign(files, imports);
      const isConfigInPayload = from === "payload" && to === "config";
      if (other < floor || isConfigInPayload) upward.push(...Object.keys(imports));
    }
  }
  expect(await refused(files)).toEqual(upward.sort());
});

test("the linter refuses every way to a file from payload/", async () => {
  const ways = [
    'export { readFileSync } from "node:fs";',
    'export { readFile } from "node:fs/promises";',
    'export { readFileSync } from "fs";',
    'export { readText } from "../../base/files/read.ts";',
    'export { loadPackage } from "../../base/load-package.ts";',
    'export const a = process.getBuiltinModule("node:fs");',
  ];
  const files = Object.fromEntries(ways.map((code, n) => [`src/payload/fit/way-${n}.ts`, code]));
  expect(await refused(files)).toEqual(Object.keys(files));
});

test("the files that wired hooks, installed units and package.json point to keep their names", () => {
  const released = [
    "boot-payload.cjs",
    "boot-payload-hook.cjs",
    "feedback-log.cjs",
    "worker.cjs",
    "openclaw-hook.js",
    "pi-extension.js",
    "bin",
    "index.js",
    "index.d.ts",
  ];
  expect(fs.readdirSync(path.join(ROOT, "dist"))).toEqual(expect.arrayContaining(released));
});

test("every package that a built program loads is a dependency, and none is copied into it", () => {
  const { dependencies } = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8"));
  const code = fs
    .readdirSync(path.join(ROOT, "dist"), { recursive: true })
    .filter((file) => /\.c?js$/.test(file) && file !== "graph-viewer.js")
    .map((file) => fs.readFileSync(path.join(ROOT, "dist", file), "utf8"))
    .join("\n");
  const loaded = code.matchAll(
    /(?:require\(|import\(|loadPackage\(|^import .* from )"(?!node:)((?:@[\w-]+\/)?[\w][\w.-]*)/gm,
  );
  const names = new Set([...loaded].map(([, name]) => name));
  expect([...names].filter((name) => !(name in dependencies))).toEqual(["boot-payload"]);
  expect([names.has("@slack/web-api"), names.has("node-cron"), code.includes("// node_modules/")]).toEqual([
    true,
    true,
    false,
  ]);
});
