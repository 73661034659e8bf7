import fs from "node:fs";
import { deflateSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { pdf } from "../support/documents.ts";
import { entry, jsonl, NOW_ISO, ROOT, team } from "../support/team.ts";

const LOG = "ops/memory/feedback-log.jsonl";
const GIGABYTE = 1024 ** 3;

/** Compiles under a heap far smaller than the input, and checks that the rest went on. */
async function refusal(ops, heap = 96) {
  ops.write({ "ops/memory/MEMORY.md": "The rest goes on." });
  const { stdout } = await ops.cli(["compile", "--stdout", "--now", NOW_ISO], {
    env: { NODE_OPTIONS: `--max-old-space-size=${heap}` },
  });
  expect(stdout).toContain("The rest goes on.");
  return stdout;
}

test("a note over 8 MB, and frontmatter over 256 KB", async () => {
  const ops = team({ "vault/Huge.md": "Text.", "vault/Front.md": `---\n${"key: value\n".repeat(700_000)}---\nBody.` });
  fs.truncateSync(ops.at("vault/Huge.md"), 3 * GIGABYTE);
  expect(await refusal(ops)).toMatch(/Front.md.*256 KB[\s\S]*Huge.md.*8 MB/);
});

test("a JSONL line of 200 MB is refused without being held in memory", async () => {
  const peakKb = async (lineBytes) => {
    const ops = team({
      [LOG]: Buffer.concat([Buffer.alloc(lineBytes, "x"), Buffer.from(`\n${jsonl(entry("a", "After it."))}`)]),
    });
    const env = { NODE_OPTIONS: `--require ${JSON.stringify(`${ROOT}/bench/peak.cjs`)}`, PEAK_FILE: ops.at("peak") };
    const { stdout } = await ops.cli(["compile", "--stdout", "--now", NOW_ISO], { env });
    expect(stdout).toMatch(/After it[\s\S]*line 1 was skipped: it is over 1 MB/);
    return Number(ops.read("peak"));
  };
  // Buffers lie outside the heap, so it is the resident size that shows this.
  expect((await peakKb(200_000_000)) / (await peakKb(2_000_000))).toBeLessThan(1.25);
});

test("a small PDF whose page unpacks to more than a reader's memory", async () => {
  const page = deflateSync(Buffer.alloc(1.5 * GIGABYTE, " "), { level: 1 });
  const files = { "vault/Large.pdf": pdf([page]), "vault/Lease.pdf": pdf([["The rent is 900."]]) };
  const ops = team(files, { docs: [{ root: "vault", include: ["*.pdf"] }] });
  expect(await refusal(ops)).toMatch(/The rent is 900[\s\S]*Large.pdf: skipped: reading it took over 1024 MB/);
});

test("a note that is one word of 8 MB", async () => {
  const ops = team(
    { "vault/Word.md": `---\npriority: pin\n---\n${"a".repeat(8_000_000)}` },
    { budget: { tokens: 4e6 } },
  );
  expect(await refusal(ops, 256)).toContain("### Word.md");
});

test("embeds that multiply at every level", async () => {
  const level = (depth) => Array.from({ length: 30 }, (_, n) => `L${depth}-${n}`);
  const notes = [0, 1, 2, 3, 4, 5, 6].flatMap((depth) =>
    level(depth).map((name) => [
      `vault/${name}.md`,
      `${name} ${level(depth + 1)
        .map((next) => `![[${next}]]`)
        .join(" ")}`,
    ]),
  );
  expect(await refusal(team(Object.fromEntries(notes)))).toContain("embeds deeper than 4");
});

test("an export over 4 GB, as a folder and as a .zip", async () => {
  const zip = Buffer.from(
    zipSync({ "channels.json": Buffer.from("[] ".repeat(99)), "ops/2026-03-12.json": Buffer.from("[] ".repeat(99)) }),
  );
  // The unpacked size in each entry of the central directory.
  for (let at = zip.indexOf("PK\x01\x02"); at > 0; at = zip.indexOf("PK\x01\x02", at + 1))
    zip.writeUInt32LE(3 * GIGABYTE, at + 24);
  const ops = team({ "x/channels.json": "[]", "x.zip": zip });
  fs.truncateSync(ops.at("x/channels.json"), 5 * GIGABYTE);
  for (const place of ["x", "x.zip"]) {
    ops.configure({ slack: { channels: ["ops"] } }, { slack: { export: place } });
    expect(await refusal(ops)).toContain("over 4 GB");
  }
});

test("over 200,000 files under one root", async () => {
  const ops = team({ "vault/A.md": "" });
  for (let n = 0; n < 200_000; n++) {
    if (n % 1000 === 0) fs.mkdirSync(ops.at(`vault/${n / 1000}`));
    fs.closeSync(fs.openSync(ops.at(`vault/${Math.floor(n / 1000)}/${n}.md`), "w"));
  }
  expect(await refusal(ops)).toContain("over 200,000 files");
});

test.each([
  ["list", "- a\n"],
  ["table", "| a  | b  |\n"],
  ["table of one row", "| a  "],
])("an 8 MB %s is read, marked and embedded under a 256 MB heap", async (_, unit) => {
  const big = `%%Aside.%%Tea costs 3 pounds. ^top\n\n${unit.repeat(8_300_000 / unit.length)}\n\nThe very end.`;
  const ops = team({
    "vault/.obsidian/app.json": "{}",
    "vault/Host.md": "![[Big#^top]]",
    "vault/Big.md": big,
    "ops/memory/working-context.md": big,
    [LOG]: jsonl(entry("a", "It is 4.", { replaces: "Tea costs 3 pounds" })),
  });
  expect(await refusal(ops, 256)).toMatch(
    /Big\.md[\s\S]*## Working context[\s\S]*3 pounds\. \[SUPERSEDED[\s\S]*The very end/,
  );
});

test.each([
  ["blank", "\r\n", /After it\./],
  ["broken", "x\n", /After it\.[\s\S]*line 1 was skipped/],
])("a log of three million %s lines", async (_, line, shown) => {
  expect(await refusal(team({ [LOG]: line.repeat(3_000_000) + jsonl(entry("a", "After it.")) }))).toMatch(shown);
});
