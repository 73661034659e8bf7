import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, onTestFinished } from "vitest";
import { loadConfig } from "../../src/config/load.ts";
import { compile, exitCodeOf } from "../../src/jobs/compile/compile.ts";
import { explain } from "../../src/jobs/compile/explain/explain.ts";

export const ROOT = path.join(import.meta.dirname, "../..");
export const NOW_ISO = "2026-03-12T12:00:00Z";
export const NOW = Date.parse(NOW_ISO);
export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

export function scratch() {
  const dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "boot-payload-")));
  onTestFinished(() => fs.rmSync(dir, { recursive: true, force: true }));
  return dir;
}

/** Starts a process; `done` gives its exit code and output. */
export function start(command, args, { env = {}, input = "", ...options } = {}) {
  const child = spawn(command, args, { ...options, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (chunk) => {
      output[stream] += chunk;
    });
  }
  child.stdin.on("error", () => {}).end(input);
  const done = new Promise((resolve, reject) =>
    child.on("error", reject).on("close", (code, signal) => resolve({ code, signal, ...output })),
  );
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, output, done };
}

/** Writes a self-signed `cert.pem` for 127.0.0.1, and its `key.pem`. */
export function makeCertificate(cwd) {
  const request = "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  return start("openssl", `${request} -keyout key.pem -out cert.pem`.split(" "), { cwd }).done;
}

export const program = (name) => path.join(ROOT, `dist/${name}.cjs`);
export const run = (name, args, options) => start(process.execPath, [program(name), ...args], options).done;

/** Waits until `read` gives what is expected. The limit is only there to end a test that fails. */
export const eventually = (read) => expect.poll(read, { timeout: 100_000 });

/** The environment in which a program first runs a script of test/support/. */
export const preloading = (script) => ({
  NODE_OPTIONS: `--require ${JSON.stringify(path.join(import.meta.dirname, script))}`,
});

export const jsonl = (...records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");

export const entry = (id, summary, more = {}) => ({
  v: 1,
  id,
  ts: "2026-03-11T09:00:00Z",
  type: "preference_correction",
  summary,
  ...more,
});

/** A folder with a config for the agent `ops`, its workspace, a vault, and `files`. */
export function team(files = {}, agent = {}, top = {}) {
  const dir = scratch();
  const at = (file) => path.join(dir, file);
  const self = {
    dir,
    at,
    read: (file) => fs.readFileSync(at(file), "utf8"),
    has: (file) => fs.existsSync(at(file)),
    write(more) {
      for (const [file, content] of Object.entries(more)) {
        fs.mkdirSync(path.dirname(at(file)), { recursive: true });
        fs.writeFileSync(at(file), content);
      }
    },
    configure(own = {}, shared = {}) {
      const docs = self.has("vault") ? [{ root: "vault" }] : [];
      const agents = { ops: { workspace: "ops", docs, ...own }, ...shared.agents };
      for (const { workspace } of Object.values(agents))
        if (workspace) fs.mkdirSync(at(workspace), { recursive: true });
      self.write({ "agents.config.json": JSON.stringify({ timezone: "UTC", ...shared, agents }) });
    },
    config: () => loadConfig(at("agents.config.json")),
    async compile(options = {}) {
      const compiled = await compile(await self.config(), { now: NOW, ...options });
      return {
        ...compiled,
        stats: compiled.payloads[0]?.stats,
        text: compiled.payloads[0]?.text,
        code: exitCodeOf(compiled),
      };
    },
    async explain(query) {
      const config = await self.config();
      return explain(config, config.agents[0], query, NOW);
    },
    cli: (args, options = {}) => run("boot-payload", args, { cwd: dir, ...options }),
    json: async (args, options = {}) => JSON.parse((await self.cli([...args, "--json"], options)).stdout),
    /** Every file below a folder, by path. */
    tree(folder = ".") {
      const entries = fs
        .readdirSync(at(folder), { recursive: true, withFileTypes: true })
        .filter((file) => file.isFile());
      const paths = entries.map((file) => path.relative(dir, path.join(file.parentPath, file.name)));
      return Object.fromEntries(paths.sort().map((file) => [file, self.read(file)]));
    },
  };
  self.write(files);
  self.configure(agent, top);
  return self;
}

export const count = (text, part) => text.split(part).length - 1;

export const section = (text, title) => text.split(/^(?=## )/m).find((part) => part.startsWith(`## ${title}\n`)) ?? "";

const WORDS =
  "harbor ledger window carrier invoice garden quarter signal marble review autumn copper supplier meeting drafts across under with the of and".split(
    " ",
  );

/** Invented prose, the same for the same seed. */
export function prose(seed, words) {
  let state = seed * 7919 + 17;
  const next = () => {
    state = (state * 48_271) % 2_147_483_647;
    return state;
  };
  return Array.from({ length: words }, (_, index) => WORDS[next() % WORDS.length] + (index % 40 === 39 ? ".\n\n" : " "))
    .join("")
    .trim();
}

/** An invented word, another for each number. */
export const rareWord = (n) => `z${[...n.toString(10)].map((digit) => `${"bdfgklmnpr"[digit]}o`).join("")}x`;

export const manyNotes = (notes, words = 200) =>
  Object.fromEntries(
    Array.from({ length: notes }, (_, n) => [
      `vault/Folder ${n % 5}/Note ${n}.md`,
      `Fact ${n}. ${prose(n, words)} End ${n}.`,
    ]),
  );
