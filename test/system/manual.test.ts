import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { escapeRegExp } from "../../src/base/text/strings.ts";
import { freePort } from "../support/http.ts";
import { sh } from "../support/install.ts";
import { blocksIn, codeSpansIn, PAGES } from "../support/manual.ts";
import { mockModel } from "../support/model.ts";
import { program, ROOT, run, start, team } from "../support/team.ts";
import { listing } from "../support/wiki.ts";

/** The sample team as a clone has it, with both programs installed. The scheduler is a stand-in. */
async function sampleTeam() {
  const user = team({ "home/.profile": "" });
  for (const file of (await sh(ROOT, ["git", "ls-files", "-z", "examples", "agents.config.ts"])).split("\0"))
    if (file) user.write({ [`clone/${file}`]: fs.readFileSync(path.join(ROOT, file)) });
  const programs = { systemctl: 'case "$*" in *" start "*) boot-payload compile;; esac', launchctl: "" };
  for (const name of ["boot-payload", "feedback-log"])
    programs[name] = `exec "${process.execPath}" "${program(name)}" "$@"`;
  for (const [name, script] of Object.entries(programs)) {
    user.write({ [`bin/${name}`]: `#!/bin/sh\n${script}\n` });
    fs.chmodSync(user.at(`bin/${name}`), 0o755);
  }
  return { ...user, env: { HOME: user.at("home"), PATH: `${user.at("bin")}:/usr/bin:/bin` } };
}

async function configWithModel(user) {
  const quote = "The retainer is $4,000 a month";
  const { url } = await mockModel(() => listing({ subject: "Retainer", claim: quote, quote }));
  user.configure({}, { model: { provider: "ollama", name: "mock", baseUrl: url } });
  return user.at("agents.config.json");
}

/** A `sh` block is one script. A `console` block has each command's output, in which `…` stands for anything. */
const stepsIn = ({ language, text }) =>
  language === "sh"
    ? [{ script: text, shown: "…" }]
    : [...text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)].map(([, script, shown]) => ({ script, shown }));

const patternOf = (shown) =>
  new RegExp(
    `^${shown
      .trim()
      .split(/\n?…\n?/)
      .map(escapeRegExp)
      .join("[\\s\\S]*")}$`,
  );

test.each(PAGES.filter((page) => blocksIn(page, "sh", "console").length > 0))(
  "the commands of %s run in order, and print what it shows",
  async (page) => {
    const user = await sampleTeam();
    const env = { ...user.env, BOOT_PAYLOAD_CONFIG: page === "docs/wiki.md" ? await configWithModel(user) : undefined };
    const port = String(await freePort());
    for (const { script, shown } of blocksIn(page, "sh", "console").flatMap(stepsIn)) {
      const lines = `trap 'jobs -p | xargs -r kill' EXIT\n${script.replaceAll("7414", port)}`;
      const { code, stdout, stderr } = await start("bash", ["-ec", lines], { cwd: user.at("clone"), env }).done;
      expect(code, script + stdout + stderr).toBe(0);
      expect(stdout.trim()).toMatch(patternOf(shown));
    }
  },
);

/** The help of a command and of all below it, by their words. */
async function helpsFrom(words) {
  const { stdout } = await run("boot-payload", [...words, "--help"]);
  const helps = { [words.join(" ")]: stdout };
  const listed = stdout.includes("[command]")
    ? stdout.split("Example:")[0].match(/(?<=^ {2})(?!help)[a-z]+(?= )/gm)
    : [];
  for (const name of listed) Object.assign(helps, await helpsFrom([...words, name]));
  return helps;
}

test("every command and flag that the prose names exists", async () => {
  const helps = { ...(await helpsFrom([])), "feedback-log": (await run("feedback-log", ["--help"])).stdout };
  const commands = Object.keys(helps).filter(Boolean).sort().reverse();
  const unknown = ["README.md", ...PAGES].flatMap(codeSpansIn).filter((span) => {
    const words = span.replace(/^boot-payload /, "");
    const command = commands.find((name) => `${words} `.startsWith(`${name} `));
    if (!command && !span.startsWith("--")) return words !== span;
    const help = command ? helps[command] : Object.values(helps).join();
    const wanted = words.slice(command?.length ?? 0).match(/^ [a-z]+\b|--[a-z-]+/g) ?? [];
    return wanted.some((word) => !new RegExp(`${word.trim()}(?![\\w-])`).test(help));
  });
  expect(unknown).toEqual([]);
});
