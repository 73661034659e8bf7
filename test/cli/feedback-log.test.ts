import fs from "node:fs";
import { expect, test } from "vitest";
import { FEEDBACK_TYPES } from "../../src/sources/feedback/entry.ts";
import { eatenAmountIn, parseEntry } from "../../src/sources/feedback/input.ts";
import { run, start, team } from "../support/team.ts";

const LOG = "ops/memory/feedback-log.jsonl";
const args = ["--type", "self_correction", "--summary", "- Check the date first."];

test.each([
  ["--workspace", (ops) => [["--workspace", ops.at("ops")], {}]],
  ["--agent", (ops) => [["--agent", "ops"], { cwd: ops.dir }]],
  ["the environment", (ops) => [[], { env: { BOOT_PAYLOAD_WORKSPACE: ops.at("ops") } }]],
  ["the current folder", (ops) => [[], { cwd: ops.at("ops/work") }]],
])("it finds the log by %s, appends one line and prints its id", async (_, how) => {
  const ops = team({ "ops/memory/MEMORY.md": "", "ops/work/x": "" });
  const [flags, options] = how(ops);
  const { stdout } = await run("feedback-log", [...args, ...flags], options);
  expect(JSON.parse(ops.read(LOG))).toMatchObject({
    v: 1,
    id: stdout.trim(),
    agent: "ops",
    summary: "- Check the date first.",
  });
});

test("a wrong type lists the six, and vague wording is refused", async () => {
  const ops = team();
  const wrong = await run("feedback-log", ["--workspace", ops.at("ops"), "--type", "oops", "--summary", "x"]);
  expect(wrong.code).toBe(2);
  for (const type of FEEDBACK_TYPES) expect(wrong.stderr).toContain(type);
  expect((await run("feedback-log", [...args, "--workspace", ops.at("ops"), "--replaces", "40"])).code).toBe(2);
  expect(ops.has(LOG)).toBe(false);
});

test.each(["utf16le", "latin1"])("a log in %s is read, and not written into", async (encoding) => {
  const line = '{"ts":"2026-03-11","summary":"Größe first."}\r\n';
  const saved = Buffer.from(encoding === "latin1" ? line : `\uFEFF${line}`, encoding);
  const ops = team({ [LOG]: saved });
  const { code, stderr } = await run("feedback-log", [...args, "--workspace", ops.at("ops")]);
  expect([code, fs.readFileSync(ops.at(LOG))]).toEqual([1, saved]);
  expect(stderr).toMatch(/feedback-log.jsonl: it is not UTF-8.*Save it as UTF-8/);
  expect((await ops.compile()).text).toMatch(
    encoding === "latin1" ? /Gr��e first[\s\S]*not valid UTF-8/ : /Größe first/,
  );
});

test("a line that a crash tore in mid-character does not stop the next entry", async () => {
  const ops = team({ [LOG]: Buffer.from('{"summary":"Grö').subarray(0, -1) });
  await run("feedback-log", [...args, "--workspace", ops.at("ops"), "--now", "2026-03-12T08:00:00Z"]);
  expect((await ops.compile()).text).toContain("Check the date first");
});

test("it does not write through a link that leaves the workspace", async () => {
  const ops = team({ "outside.txt": "mine", "ops/memory/MEMORY.md": "" });
  fs.symlinkSync(ops.at("outside.txt"), ops.at(LOG));
  expect((await run("feedback-log", [...args, "--workspace", ops.at("ops")])).code).toBe(1);
  expect(ops.read("outside.txt")).toBe("mine");
});

const shell = (command) => start("/bin/sh", ["-c", command], { cwd: "/", env: { PATH: "" } }).done;

test("the commands that a wired agent is taught work with no PATH from any folder, and keep an amount", async () => {
  const home = team();
  await home.cli(["init", "it's new", "--agent", "sales", "--runtime", "codex"]);
  for (const command of ["wire", "compile"]) await home.cli([command], { cwd: home.at("it's new") });
  const taught = home.read("it's new/sales/memory/boot-payload.md");
  const summary = "Dana's retainer is $4,500, not `$4,000` or $(less).";
  const [log] = /(?<=```sh\n)[^`]*/.exec(taught);
  expect(await shell(log.replace("the new fact", () => summary))).toMatchObject({ code: 0, stderr: "" });
  expect(JSON.parse(home.read("it's new/sales/memory/feedback-log.jsonl"))).toMatchObject({ summary, agent: "sales" });

  const [recall] = /(?<=`)[^`]* recall [^`"]*/.exec(taught);
  expect((await shell(`${recall} retainer`)).stdout).toContain("$4,500");
  for (const flag of ["--config other.ts", "--agent=other"])
    expect(await shell(`${recall} ${flag} retainer`)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("twice"),
    });
});

test("an entry on stdin may come without its braces, and with empty fields", () => {
  const entry = { type: "session_close", summary: "Done." };
  expect(
    parseEntry('\uFEFF"type": "session_close",\r\n"summary": "Done.", "detail": null, "replaces": ""\r\n'),
  ).toEqual(entry);
});

test.each([
  ["", "stdin is empty"],
  [Buffer.from('{"summary": "\xb4\xd5\xc1\xba\xbc\xf8\xbd\xd7"}', "latin1"), "not UTF-8"],
  ['{"type": "session_close"}', '"summary" is required'],
  ['{"type": "session_close", "summary": "a "b" c"}', "not one JSON object"],
  ['[{"type": "session_close", "summary": "a"}]', "not one JSON object"],
  ['{"type": "session_close", "summary": "a", "replace": "the old words"}', '"replace" is not a field'],
  ['{"type": "session_close", "summary": 4500}', '"summary" is not text'],
])("stdin that reads %s logs nothing, and says why", async (input, why) => {
  const ops = team();
  const answer = await run("feedback-log", ["--stdin", "--workspace", ops.at("ops")], { input });
  expect([answer.code, answer.stderr.includes(why), ops.has(LOG)], answer.stderr).toEqual([2, true, false]);
});

test("an amount that the shell ate is logged with a warning, which says how to retire the entry", async () => {
  const ops = team();
  const { stdout, stderr } = await run("feedback-log", [
    ...args,
    "--workspace",
    ops.at("ops"),
    "--detail",
    "It is ,500 now.",
  ]);
  expect(stderr).toMatch(new RegExp(`eaten an amount[^]*--stdin <<'EOF'\\n.*"supersedes": "${stdout.trim()}"`));
});

test("amounts are seen to be eaten as a real shell eats them", async () => {
  const amounts = [
    "$4,500",
    "$4.50",
    "US$4,500",
    "($1,200)",
    "$100",
    "$40,000",
    "$300,000",
    "$0.99",
    "$5",
    "$9/month",
    "$5k",
    "$1.5M",
  ];
  const texts = [
    ...amounts.map((amount) => `It costs ${amount} for now.`),
    "It costs $5.",
    "It is $50 a month.",
    "$5 is the fee.",
    "The budget is $2M.",
    "$2,000 is the price.",
  ];
  const { stdout } = await shell(texts.map((text) => `echo "${text}"`).join("\n"));
  const eaten = stdout.trimEnd().split("\n");
  expect([eaten.length, eaten.filter((summary) => !eatenAmountIn({ summary }))]).toEqual([texts.length, []]);
});

test.each([
  "The retainer is 4,500 euros, or $4,500.",
  "The retainer is 4,500.  It was 4,000.",
  "Meet at 00:30 or 09:00 on 03 March, in room 007.",
  "Use the .env file and .NET 8, from /home/user/work.",
  "Le prix est de 10 000 euros.",
  "Run git add . on the .7z archive, and set top k to 5.",
  "Call 0049 30 123456 about v1.50.",
])("%s draws no warning", (summary) => {
  expect(eatenAmountIn({ summary })).toBeUndefined();
});

test("a withdraw needs the id of an entry and no summary, and a note goes only with old wording", async () => {
  const ops = team();
  const log = (...flags) => run("feedback-log", ["--type", ...flags], { cwd: ops.dir });
  const correction = ["preference_correction", "--summary", "It is 45.", "--note", "A.md"];
  expect([(await log("withdraw")).code, (await log(...correction)).code]).toEqual([2, 2]);
  const id = (await log(...correction, "--replaces", "Basic costs 40")).stdout.trim();
  await log("withdraw", "--supersedes", id);
  expect(ops.read("ops/memory/feedback-log.jsonl").trim().split("\n").map(JSON.parse)).toMatchObject([
    { note: "A.md" },
    { type: "withdraw", supersedes: id },
  ]);
});
