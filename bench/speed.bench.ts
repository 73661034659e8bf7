/** `npm run bench`. It uses vitest for the tests' stand-ins, and prints ratios; no time can make it fail. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, test } from "vitest";
import { exportFiles } from "../test/support/export.ts";
import { slackStandIn, TOKEN } from "../test/support/slack.ts";
import { NOW, NOW_ISO, program, scratch, team } from "../test/support/team.ts";
import { feedbackLog, generator, slackChannels, slackHistory, writeVault } from "./generate.ts";
import { paired, timed } from "./measure.ts";

const NOTES = 6591;
const ROUNDS = Number(process.env.ROUNDS ?? 5);
/** A folder of notes to copy, in place of the generated vault. */
const REAL_VAULT = process.env.VAULT;
const dir = fs.mkdtempSync(path.join(os.tmpdir(), "boot-payload-bench-"));
const vault = path.join(dir, "vault");
const rows = ["| Case | Ratio | Limit | Ours | Against |", "| --- | --- | --- | --- | --- |"];
let files = [];

function row(name, { ratio, ours, theirs }, target) {
  const show = ({ ms, mb }) => `${Math.round(ms)} ms${mb ? `, ${Math.round(mb)} MB` : ""}`;
  const verdict = target === undefined ? "" : `${target}, ${ratio <= target ? "met" : "missed"}`;
  rows.push(`| ${name} | ${ratio.toFixed(2)} | ${verdict} | ${show(ours)} | ${show(theirs)} |`);
}

const warm = (ops) => () => timed([program("boot-payload"), "compile", "--now", NOW_ISO], { cwd: ops.dir });
const edited = (ops) => () => {
  fs.appendFileSync(files[0], `One more line, at ${performance.now()}.\n`);
  return warm(ops)();
};
const cold = (ops) => () => {
  for (const name of [".boot-payload", "ops/memory/boot-payload.md"])
    fs.rmSync(ops.at(name), { recursive: true, force: true });
  return warm(ops)();
};
const onVault = (agent = {}, root = vault) =>
  team({}, { docs: [{ root }], ...agent }, { timezone: "America/New_York" });
const repomix = (env) => () => {
  const flags = "--include **/*.md --style markdown --token-count-encoding o200k_base --no-git-sort-by-changes".split(
    " ",
  );
  return timed([path.join(dir, "node_modules/repomix/bin/repomix.cjs"), ...flags, "-o", path.join(dir, "packed.txt")], {
    cwd: vault,
    env: { TMPDIR: dir, ...env },
  });
};

async function onSlack(channels) {
  const standIn = await slackStandIn(channels);
  const agent = { slack: { channels: channels.map(({ name }) => name) } };
  return { standIn, ...team({ ".env": `SLACK_BOT_TOKEN=${TOKEN}` }, agent, { slack: { apiUrl: standIn.url } }) };
}

/** Gives its notes, one of middling size first, as that is the one that gets edited. Links are left out, so no edit can reach the original. */
function copyVault(from, to) {
  const filter = (file) => path.basename(file) !== ".git" && !fs.lstatSync(file).isSymbolicLink();
  fs.cpSync(fs.realpathSync(from), to, { recursive: true, filter });
  const notes = fs
    .readdirSync(to, { recursive: true })
    .filter((name) => name.endsWith(".md") && !/(?:^|\/)\./.test(name))
    .map((name) => path.join(to, name))
    .sort((a, b) => fs.statSync(a).size - fs.statSync(b).size);
  return [...notes.splice(notes.length >> 1, 1), ...notes];
}

beforeAll(async () => {
  files = REAL_VAULT ? copyVault(REAL_VAULT, vault) : writeVault(vault, NOTES);
  execFileSync("npm", ["install", "--prefix", dir, "--loglevel=error", "repomix@1.19.0"], { stdio: "ignore" });
  await sleep(2000);
});

afterAll(() => {
  const megabytes = files.reduce((sum, file) => sum + fs.statSync(file).size, 0) / 1e6;
  process.stdout.write(
    `\n${files.length} notes, ${megabytes.toFixed(1)} MB; Node ${process.version}; ${os.availableParallelism()} × ${os.cpus()[0].model}\n\n${rows.join("\n")}\n\n`,
  );
  fs.rmSync(dir, { recursive: true });
});

test("compile", async () => {
  const ops = onVault();
  row(
    "Cold compile, against repomix cold",
    await paired(ROUNDS, cold(ops), repomix({ REPOMIX_TOKEN_CACHE: "0" })),
    0.9,
  );
  await repomix()();
  row("Compile after an edit, against repomix warm", await paired(ROUNDS, edited(ops), repomix()), 0.45);
});

test("hook", async () => {
  const ops = onVault();
  await ops.compile({ now: undefined });
  const delta = () =>
    timed([program("boot-payload-hook"), "hook", "delta", "--payload", ops.at("ops/memory/boot-payload.md")], {
      input: JSON.stringify({ session_id: "bench", hook_event_name: "UserPromptSubmit", prompt: "Go on." }),
    });
  await delta();
  const bare = () => timed(["-e", "0"]);
  row("`hook delta` with nothing new, against a bare Node start", await paired(6 * ROUNDS, delta, bare), 2.5);
});

test("ten times the input", async () => {
  const large = scratch();
  writeVault(large, 10 * NOTES);
  await sleep(2000);
  const [ten, one] = [onVault({}, large), onVault()];
  row("Ten times the notes, cold", await paired(3, cold(ten), cold(one)), 12);
  row("Ten times the notes, warm", await paired(3, warm(ten), warm(one)), 12);
  const slack = await Promise.all([5000, 500].map((messages) => onSlack(slackChannels(10, messages, NOW))));
  row("50,000 messages against 5,000, cold", await paired(3, ...slack.map(cold)), 12);
  const logs = [50_000, 5000].map((entries) => team({ "ops/memory/feedback-log.jsonl": feedbackLog(entries, NOW) }));
  row("50,000 feedback entries against 5,000, cold", await paired(3, ...logs.map(cold)), 12);
});

test("slack", async () => {
  const ops = await onSlack(slackChannels(15, 50, NOW));
  ops.standIn.delay = 200;
  const inARow = async () => ({ ms: 60 * 200, mb: 0 });
  row("15 channels and 45 threads at 200 ms a call, against 60 calls in a row", await paired(3, cold(ops), inARow));
  expect(ops.standIn.callsTo("conversations.replies")).toHaveLength(3 * 45);
});

test("recall", async () => {
  const channels = slackHistory(100_000, NOW, [360, 0]);
  const [notes, messages] = [
    onVault(),
    team(exportFiles(channels), { slack: { channels: Object.keys(channels) } }, { slack: { export: "export" } }),
  ];
  const { several, word } = generator(NOTES);
  const recall = (ops) => () =>
    timed([program("boot-payload"), "recall", "--now", NOW_ISO, several(5, word, " ")], { cwd: ops.dir });
  for (const ops of [notes, messages]) await warm(ops)();
  row("`recall` on the vault, against its warm compile", await paired(ROUNDS, recall(notes), warm(notes)));
  row("`recall` on 100,000 messages, against the same", await paired(ROUNDS, recall(messages), warm(notes)));
});
