import fs from "node:fs";
import { expect, test } from "vitest";
import { manyNotes, program, prose, start, team } from "../../support/team.ts";

const files = {
  "vault/Sales/Pricing.md": "---\nsummary: What we charge.\n---\n# Day rate\n\n900.\n\n# Retainer\n\n4,000.",
  "vault/Sales/Old/Offer.md": "Half price.",
  "vault/Sales/Terms.pdf": "",
  "vault/Sales/Shy.md": "---\nprivate: true\n---\nNo.",
  "vault/Staff/Pay.md": "No.",
  "ops/memory/2020-01-01.md": "Long ago.",
  "outside.md": "No.",
};

test("ls lists what the agent may see, and nothing else", async () => {
  const ops = team(files, { docs: [{ root: "vault", exclude: ["Staff/**"] }] });
  expect((await ops.cli(["ls"])).stdout).toBe("### ./\n\nSales/ (3)\nmemory/ (1)\n");
  expect((await ops.cli(["ls", "sales/"])).stdout).toBe(
    "### Sales/\n\nOld/ (1)\nPricing.md: What we charge.\nTerms.pdf (not read)\n",
  );
  expect(await ops.cli(["ls", ".."])).toMatchObject({ code: 1, stderr: expect.stringContaining("No folder") });
});

test("read takes a path, a name from the map, an id or a heading", async () => {
  const ops = team(files, { docs: [{ root: "vault", exclude: ["Staff/**"] }] });
  const read = async (name) => (await ops.cli(["read", name])).stdout;
  const pages = await Promise.all(["Sales/Pricing.md", "Sales/Pricing", "pricing", "docs:Sales/Pricing.md"].map(read));
  for (const page of pages) expect(page).toMatch(/^### Sales\/Pricing.md\n[\s\S]*900[\s\S]*4,000/);
  expect(await read("Pricing#Retainer")).toMatch(/^(?![\s\S]*900)[\s\S]*4,000/);
  expect(await read("memory/2020-01-01.md")).toContain("Long ago.");
});

test("read gives one answer for a note that is private, excluded, outside or missing", async () => {
  const ops = team(files, { docs: [{ root: "vault", exclude: ["Staff/**"] }] });
  fs.symlinkSync(ops.at("outside.md"), ops.at("vault/Link.md"));
  const names = ["Sales/Shy.md", "Staff/Pay.md", "../outside.md", "Link.md", "Missing.md"];
  for (const result of await Promise.all(names.map((name) => ops.cli(["read", name]))))
    expect(result).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining("No note that you may see") });
});

test("a long note comes in pages that lose nothing, with secrets redacted", async () => {
  const key = `ghp_${"a1B2c3".repeat(6)}`;
  const ops = team({ "vault/Long.md": `${prose(1, 20_000)} ${key} The end.` });
  let text = "";
  let pages = 0;
  for (let offset = 0; offset !== undefined; pages++) {
    const page = await ops.json(["read", "Long", "--offset", String(offset)]);
    text += page.text.replace("### Long.md\n\n", "");
    offset = page.next;
  }
  expect(pages).toBeGreaterThan(1);
  expect(text.replace(/ \[REDACTED[^\]]*\]/i, "")).toBe(`${prose(1, 20_000)} The end.`);
});

test("from the workspace, the commands in Status fetch what the map names", async () => {
  const ops = team(manyNotes(60), { budget: { tokens: 3000 } });
  const { text } = await ops.compile();
  const [, folder, name] = /^• (Folder \d\/) \(12\): ([^;]+)/m.exec(text);
  const follow = async (command, argument) => {
    const [, flags] = new RegExp(`\`boot-payload (${command} [^"]*)"`).exec(text);
    const line = `"${process.execPath}" "${program("boot-payload")}" ${flags} "${argument}"`;
    return (await start("/bin/sh", ["-c", line], { cwd: ops.at("ops") }).done).stdout;
  };
  expect(await follow("read", folder + name)).toContain(`End ${name.slice("Note ".length)}.`);
  expect(await follow("ls", folder)).toContain(`${name}.md: Fact`);
});

test("read says when another note has the same path, and how to get that one", async () => {
  const ops = team({ "vault/MEMORY.md": "The vault's.", "ops/MEMORY.md": "The agent's." });
  const { stdout } = await ops.cli(["read", "MEMORY.md"]);
  const other = await ops.cli(["read", /Read it as "(.*)"/.exec(stdout)[1]]);
  expect((stdout + other.stdout).match(/The \w+'s/g).sort()).toEqual(["The agent's", "The vault's"]);
});
