/** `npm run bench`. It uses vitest for the tests' stand-ins, and prints ratios; no time can make it fail. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { afterAll, beforeAll, expect, test } from "vitest";
import { exportFiles } from "../test/support/export.ts";
import { slackStandIn, TOKEN } from "../test/support/slack.ts";
import { entry, jsonl, NOW, NOW_ISO, program, scratch, team } from "../test/support/team.ts";
import { feedbackLog, generator, slackChannels, slackHistory, writeHistory, writeVault } from "./generate.ts";
import { median, paired, timed } from "./measure.ts";

const NOTES = 6591;
const ROUNDS = Number(process.env.ROUNDS ?? 5);
/** A folder of notes to copy, in place of the generated vault. */
const REAL_VAULT = process.env.VAULT;
const dir = fs.mkdtempSync(path.join(os.tmpdir(), "boot-payload-bench-"));
const vault = path.join(dir, "vault");
const rows = ["| Case | Ratio | Target | Ours | Against | |", "|---|---|---|---|---|---|"];
let files = [];

function row(name, { ratio, ours, theirs }, target, mostMb = Number.POSITIVE_INFINITY) {
  const show = ({ ms, mb }) => `${Math.round(ms)} ms${mb ? `, ${Math.round(mb)} MB` : ""}`;
  const goal = `${target}${Number.isFinite(mostMb) ? `, ${Math.round(mostMb)} MB` : ""}`;
  rows.push(
    `| ${name} | ${ratio.toFixed(2)} | ${goal} | ${show(ours)} | ${show(theirs)} | ${ratio <= target && ours.mb <= mostMb ? "met" : "missed"} |`,
  );
}

const warm = (ops) => () => timed([program("boot-payload"), "compile", "--now", NOW_ISO], { cwd: ops.dir });
/** Warm, but with the payloads built anew, as after any change. */
const rebuilt = (ops) => () => {
  fs.rmSync(ops.at(".boot-payload/cache/last"), { recursive: true });
  return warm(ops)();
};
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
const walk = () => timed([path.join(import.meta.dirname, "walk.mjs"), vault]);
const repomix = (env) => () => {
  const flags = "--include **/*.md --style markdown --token-count-encoding o200k_base --no-git-sort-by-changes".split(
    " ",
  );
  return timed([path.join(dir, "node_modules/repomix/bin/repomix.cjs"), ...flags, "-o", path.join(dir, "packed.txt")], {
    cwd: vault,
    env: { TMPDIR: dir, ...env },
  });
};

async function onSlack(channels, agents, slack = {}, docs = []) {
  const standIn = await slackStandIn(channels);
  const agent = (n) => ({
    workspace: n ? `agent-${n}` : "ops",
    docs,
    slack: { channels: channels.map(({ name }) => name), ...slack },
  });
  const others = Object.fromEntries(Array.from({ length: agents - 1 }, (_, n) => [`agent-${n + 1}`, agent(n + 1)]));
  const context = Object.fromEntries(
    Array.from({ length: agents }, (_, n) => [
      `${agent(n).workspace}/memory/working-context.md`,
      generator(n).sentence(),
    ]),
  );
  return {
    standIn,
    ...team({ ".env": `SLACK_BOT_TOKEN=${TOKEN}`, ...context }, agent(0), {
      slack: { apiUrl: standIn.url },
      agents: others,
    }),
  };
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

test("cold", async () => {
  const ops = onVault({ budget: { tokens: 20_000_000 } });
  const result = await paired(ROUNDS, cold(ops), repomix({ REPOMIX_TOKEN_CACHE: "0" }));
  expect(
    JSON.parse(ops.read("ops/memory/boot-payload.stats.json")).omitted.filter(({ reason }) => reason === "budget"),
  ).toEqual([]);
  row("Cold, every note in, against repomix cold", result, 0.6, result.theirs.mb);
  const usual = await paired(ROUNDS, cold(onVault()), repomix({ REPOMIX_TOKEN_CACHE: "0" }));
  row("Cold, with the default budget, against the same", usual, 0.6, usual.theirs.mb);
});

test("warm", async () => {
  const ops = onVault();
  for (const prime of [warm(ops), repomix()]) await prime();
  row("Warm, nothing changed, against repomix warm", await paired(ROUNDS, warm(ops), repomix()), 0.2, 200);
  row("Warm, one note changed, against repomix warm", await paired(ROUNDS, edited(ops), repomix()), 0.2, 200);
  row("Warm, against a bare walk (an aim only)", await paired(ROUNDS, warm(ops), walk), 2);
});

test("pairs", async () => {
  const channels = slackHistory(5000, NOW, [360, 0]);
  const agent = { docs: [{ root: vault }], slack: { channels: Object.keys(channels) } };
  const ops = team(exportFiles(channels), agent, { slack: { export: "export" } });
  const searchingAll = () => {
    fs.rmSync(ops.at(".boot-payload/cache/tables"), { recursive: true });
    return edited(ops)();
  };
  await warm(ops)();
  const name = "One note changed, with 100 messages that change a value, against the same with no kept values";
  row(name, await paired(3, edited(ops), searchingAll), 0.5);
});

test("git history", async () => {
  const root = scratch();
  writeHistory(root, writeVault(root, NOTES), 3000, NOW);
  await sleep(2000);
  const [versioned, plain] = [onVault({}, root), onVault()];
  row("A vault with 3,000 commits against one without git, cold", await paired(3, cold(versioned), cold(plain)), 1.5);
  expect(fs.readdirSync(versioned.at(".boot-payload/cache/git"))).toHaveLength(1);
  for (const ops of [versioned, plain]) await warm(ops)();
  row("The same, warm", await paired(ROUNDS, warm(versioned), warm(plain)), 1.5);
});

test("the search index", async () => {
  const ops = onVault();
  await warm(ops)();
  const withoutIndex = () => {
    const stored = fs.readdirSync(ops.at(".boot-payload/cache/notes"), { recursive: true });
    const index = stored.filter((name) => name.endsWith(".terms.cache"));
    expect(index.length).toBeGreaterThan(0);
    for (const name of index) fs.rmSync(ops.at(`.boot-payload/cache/notes/${name}`));
    return warm(ops)();
  };
  row("Warm, but building the whole search index, against a cold compile", await paired(3, withoutIndex, cold(ops)), 1);
});

test("ten times the notes", async () => {
  const large = scratch();
  writeVault(large, 10 * NOTES);
  await sleep(2000);
  const [ten, one] = [onVault({}, large), onVault()];
  row("Ten times the notes, cold", await paired(1, cold(ten), cold(one)), 12, 1024);
  row("Ten times the notes, warm", await paired(3, warm(ten), warm(one)), 12, 1024);
});

test("ten times the messages and the feedback", async () => {
  const [ten, one] = await Promise.all(
    [5000, 500].map((messages) => onSlack(slackChannels(10, messages, NOW), 1, { messages })),
  );
  row("50,000 messages against 5,000, cold", await paired(3, cold(ten), cold(one)), 12, 1024);
  const [long, short] = [50_000, 5000].map((entries) =>
    team({ "ops/memory/feedback-log.jsonl": feedbackLog(entries, NOW) }),
  );
  row("50,000 feedback entries against 5,000, cold", await paired(3, cold(long), cold(short)), 12, 1024);
});

test("a hundred times the archive", async () => {
  const onExport = async (...parts) => {
    const channels = Object.fromEntries(
      Object.keys(parts[0]).map((name) => [name, parts.flatMap((part) => part[name])]),
    );
    const ops = team(
      exportFiles(channels),
      { slack: { channels: Object.keys(channels) } },
      { slack: { export: "export" } },
    );
    await warm(ops)();
    return ops;
  };
  const afterEdit = (ops) => () => {
    ops.write({ "ops/memory/working-context.md": `One line, at ${performance.now()}.\n` });
    return warm(ops)();
  };
  const week = slackHistory(500, NOW, [7, 0]);
  const sameWeek = [];
  const evenly = [];
  for (const messages of [500_000, 5000]) {
    sameWeek.push(await onExport(slackHistory(messages, NOW, [360, 9]), week));
    evenly.push(await onExport(slackHistory(messages, NOW, [360, 0])));
  }
  const cases = {
    "500,000 archived messages against 5,000, spread over a year, warm": evenly.map(warm),
    "The same after an edit, with the same last week": sameWeek.map(afterEdit),
    "The same after an edit, with a hundred times the last week too": evenly.map(afterEdit),
  };
  for (const [name, runs] of Object.entries(cases)) row(name, await paired(ROUNDS, ...runs), 2, 250);
});

test("corrections in two scripts", async () => {
  const [latin, cyrillic] = [scratch(), scratch()];
  const respell = (text) => text.replace(/[a-z]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) + 0x3cf));
  const { sentence } = generator(NOTES);
  const wordings = Array.from({ length: 300 }, sentence);
  const teams = [
    [cyrillic, respell],
    [latin, String],
  ].map(([root, spell]) => {
    for (const [n, file] of files.entries())
      fs.writeFileSync(path.join(root, `${n}.md`), spell(fs.readFileSync(file, "utf8")));
    const log = wordings.map((wording, n) => entry(`fb_${n}`, spell(sentence()), { replaces: spell(wording) }));
    return team({ "ops/memory/feedback-log.jsonl": jsonl(...log) }, { docs: [{ root }] });
  });
  await sleep(2000);
  for (const ops of teams) await warm(ops)();
  row(
    "300 corrections in Cyrillic against the same in Latin letters, built anew",
    await paired(ROUNDS, ...teams.map(rebuilt)),
    2,
  );
});

test("agents", async () => {
  const [thirty, one] = await Promise.all(
    [30, 1].map((agents) => onSlack(slackChannels(5, 200, NOW), agents, {}, [{ root: vault }])),
  );
  for (const ops of [thirty, one]) await warm(ops)();
  row("30 agents against one, built anew", await paired(ROUNDS, rebuilt(thirty), rebuilt(one)), 4);
});

test("slack", async () => {
  const ops = await onSlack(slackChannels(15, 50, NOW), 1);
  ops.standIn.delay = 200;
  row(
    "15 channels and 45 threads at 200 ms a call, cold, against 60 calls in a row",
    await paired(3, cold(ops), async () => ({ ms: 60 * 200, mb: 0 })),
    0.2,
  );
  expect(ops.standIn.callsTo("conversations.replies")).toHaveLength(3 * 45);
});

test("start-up", async () => {
  const ops = onVault();
  await ops.compile({ now: undefined });
  const bare = () => timed(["-e", "0"]);
  const cases = {
    "`feedback-log`": [
      program("feedback-log"),
      "--workspace",
      ops.at("ops"),
      "--type",
      "session_close",
      "--summary",
      "Done for today.",
    ],
    "`--help`": [program("boot-payload"), "--help"],
    "A wired hook": [program("boot-payload-hook"), "hook", "gate", "--payload", ops.at("ops/memory/boot-payload.md")],
  };
  for (const [name, args] of Object.entries(cases))
    row(`${name} against a bare Node start`, await paired(6 * ROUNDS, () => timed(args), bare), 2);

  const delta = () =>
    timed([program("boot-payload-hook"), "hook", "delta", "--payload", ops.at("ops/memory/boot-payload.md")], {
      input: JSON.stringify({ session_id: "bench", hook_event_name: "UserPromptSubmit", prompt: "Go on." }),
    });
  await delta();
  row("`hook delta` with nothing new, against a bare Node start", await paired(6 * ROUNDS, delta, bare), 2);
  const withNews = async () => {
    ops.write({ "ops/memory/working-context.md": `One line, at ${performance.now()}.\n` });
    await ops.compile({ now: undefined });
    return delta();
  };
  row("`hook delta` after an edit, against a bare Node start", await paired(ROUNDS, withNews, bare), 4);
});

test("recall from the command line", async () => {
  const channels = slackHistory(100_000, NOW, [360, 0]);
  const [notes, messages] = [
    onVault(),
    team(exportFiles(channels), { slack: { channels: Object.keys(channels) } }, { slack: { export: "export" } }),
  ];
  const { several, word } = generator(NOTES);
  const recall = (ops) => () =>
    timed([program("boot-payload"), "recall", "--now", NOW_ISO, several(5, word, " ")], { cwd: ops.dir });
  for (const ops of [notes, messages]) await warm(ops)();
  row("`recall` on the vault, against its warm compile", await paired(ROUNDS, recall(notes), warm(notes)), 1.5);
  row("`recall` on 100,000 messages, against the same", await paired(ROUNDS, recall(messages), warm(notes)), 1.5);
});

test("recall", async () => {
  const ops = onVault();
  await warm(ops)();
  const client = new Client({ name: "bench", version: "1" });
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [program("boot-payload"), "mcp", "--agent", "ops"],
      cwd: ops.dir,
    }),
  );
  const { several, word } = generator(NOTES);
  const query = async () => {
    const started = performance.now();
    expect(
      (await client.callTool({ name: "recall", arguments: { query: several(5, word, " ") } })).isError,
    ).toBeUndefined();
    return { ms: performance.now() - started, mb: 0 };
  };
  const first = await query();
  const times = [];
  for (let round = 0; round < 40; round++) times.push((await query()).ms);
  await client.close();
  rows.push(
    `| A warm MCP \`recall\`, against the first | ${(median(times) / first.ms).toFixed(2)} | tens of ms | ${Math.round(median(times))} ms | ${Math.round(first.ms)} ms | ${median(times) < 100 ? "met" : "missed"} |`,
  );
});
