/** The last step of the build: writes the two files that make a start fast. Its argument is an empty folder to work in. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { packVocabulary, VOCABULARY_FILE } from "../src/base/tokens/vocabulary.ts";
import { codeCacheOf, runBundle } from "../src/cli/code-cache.ts";

const root = process.cwd();
const bundle = path.join(root, "dist/all-commands.cjs");

const tiktoken = fs.readFileSync(path.join(root, "node_modules/gpt-tokenizer/data/o200k_base.tiktoken"), "utf8");
fs.writeFileSync(path.join(root, "dist", VOCABULARY_FILE), packVocabulary(tiktoken));

// V8 compiles a function when it first runs, so the cache is taken after the usual run: a compile that follows an edit.
const [copy = ""] = process.argv.slice(2);
const config = path.join(copy, "agents.config.json");
fs.cpSync(path.join(root, "examples/vault"), path.join(copy, "vault"), { recursive: true });
fs.cpSync(path.join(root, "examples/agents/sales"), path.join(copy, "sales"), { recursive: true });
const sales = { workspace: "sales", docs: [{ root: "vault" }], budget: { tokens: 4000 } };
fs.writeFileSync(config, JSON.stringify({ timezone: "America/New_York", agents: { sales } }));
const compile = ["compile", "--config", config, "--now", "2026-03-12T16:30:00-04:00"];
execFileSync(process.execPath, [path.join(root, "dist/boot-payload.cjs"), ...compile]);
fs.writeFileSync(path.join(copy, "vault/New.md"), "---\ntags: [new]\n---\nOne more note.\n");

process.argv = [process.execPath, bundle, ...compile];
const script = runBundle(bundle);
process.on("exit", () => fs.writeFileSync(codeCacheOf(bundle), script.createCachedData()));
