/** The last step of the build: writes the files that make a start fast. Its argument is an empty folder to work in. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import * as unicode from "gpt-tokenizer/encodingParams/unicode16Data";
import { packStandIns, STAND_INS_FILE } from "../src/base/tokens/pieces.ts";
import { packVocabulary, VOCABULARY_FILE } from "../src/base/tokens/vocabulary.ts";

const root = process.cwd();
const built = (file: string): string => path.join(root, "dist", file);

const tiktoken = fs.readFileSync(path.join(root, "node_modules/gpt-tokenizer/data/o200k_base.tiktoken"), "utf8");
fs.writeFileSync(built(VOCABULARY_FILE), packVocabulary(tiktoken));
const classes = {
  letter: unicode.UNICODE_16_LETTER_RANGES,
  number: unicode.UNICODE_16_NUMBER_RANGES,
  upper: unicode.UNICODE_16_O200K_UPPER_RANGES,
  lower: unicode.UNICODE_16_O200K_LOWER_RANGES,
};
fs.writeFileSync(built(STAND_INS_FILE), packStandIns(classes));

const [copy = ""] = process.argv.slice(2);
const config = path.join(copy, "agents.config.json");
const workspace = path.join(copy, "sales");
for (const name of ["vault", "slack-export"])
  fs.cpSync(path.join(root, "examples", name), path.join(copy, name), { recursive: true });
fs.cpSync(path.join(root, "examples/agents/sales"), workspace, { recursive: true });
const sales = { workspace, docs: [{ root: "vault" }], slack: { channels: ["sales"] }, budget: { tokens: 2000 } };
const settings = { timezone: "America/New_York", slack: { export: "slack-export" }, agents: { sales } };
fs.writeFileSync(config, JSON.stringify(settings));

const common = ["--config", config, "--now", "2026-03-12T16:30:00-04:00"];
const compile = ["compile", ...common];
const delta = ["hook", "delta", "--payload", path.join(workspace, "memory/boot-payload.md")];
const log = ["--workspace", workspace, "--type", "session_close", "--summary", "Done for today."];
const prompt = JSON.stringify({ session_id: "build", hook_event_name: "UserPromptSubmit" });

function run(program: string, args: string[]): void {
  execFileSync(process.execPath, [built(program), ...args], { input: prompt });
}
const takeCache = (bundle: string, args: string[]): void => run("take-code-cache.cjs", [built(bundle), ...args]);

// V8 compiles a function when it first runs, so each cache is taken after the usual run: one that follows an edit,
// has messages to archive, and cannot fit every note.
run("boot-payload.cjs", compile);
run("boot-payload-hook.cjs", delta);
fs.writeFileSync(path.join(copy, "vault/New.md"), "---\ntags: [new]\n---\nOne more note.\n");
fs.rmSync(path.join(copy, ".boot-payload/archive"), { recursive: true });
takeCache("feedback-log.main.cjs", log);
takeCache("boot-payload-compile.main.cjs", compile);
takeCache("all-commands.cjs", ["recall", ...common, "the price of a seat"]);
takeCache("boot-payload-hook.main.cjs", delta);
