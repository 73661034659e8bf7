/** The last step of the build: writes the two files that make a start fast. */
import fs from "node:fs";
import path from "node:path";
import { packVocabulary, VOCABULARY_FILE } from "../src/base/tokens/vocabulary.ts";
import { codeCacheOf, runBundle } from "../src/cli/code-cache.ts";

const root = process.cwd();
const bundle = path.join(root, "dist/all-commands.cjs");

const tiktoken = fs.readFileSync(path.join(root, "node_modules/gpt-tokenizer/data/o200k_base.tiktoken"), "utf8");
fs.writeFileSync(path.join(root, "dist", VOCABULARY_FILE), packVocabulary(tiktoken));

// V8 compiles a function when it first runs, so the cache is taken after a compile of the sample that writes nothing.
const sample = ["--now", "2026-03-12T16:30:00-04:00", "--from", "examples/vault", "examples/agents/sales"];
process.argv = [process.execPath, bundle, "compile", "--dry-run", ...sample];
const script = runBundle(bundle);
process.on("exit", () => fs.writeFileSync(codeCacheOf(bundle), script.createCachedData()));
