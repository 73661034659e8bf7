import fs from "node:fs";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { countTokens } from "gpt-tokenizer/encoding/o200k_base";
import { expect, onTestFinished, test } from "vitest";
import { program, prose, team } from "../../support/team.ts";

async function connect(files) {
  const ops = team(files);
  const client = new Client({ name: "test", version: "1" });
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [program("boot-payload"), "mcp", "--agent", "ops"],
      cwd: ops.dir,
    }),
  );
  onTestFinished(() => client.close());
  const call = async (name, args = {}) => {
    const { content, isError } = await client.callTool({ name, arguments: args });
    return `${isError ? "ERROR " : ""}${content[0].text}`;
  };
  return { ...ops, client, call };
}

test("the official client can use every tool and the resource, and sees edits at once", async () => {
  const { client, call, ...ops } = await connect({ "vault/Kiln.md": "The kiln is rented." });
  expect((await client.listTools()).tools.map(({ name }) => name)).toEqual([
    "recall",
    "read",
    "read_note",
    "ls",
    "log_feedback",
    "forget",
    "status",
  ]);
  expect(await call("recall", { query: "kiln" })).toContain("The kiln is rented.");
  ops.write({ "vault/New/Glaze.md": "The kiln needs glaze." });
  expect(await call("recall", { query: "glaze" })).toContain("needs glaze");
  ops.write({ "vault/New/Glaze.md": "---\nprivate: true\n---\nThe kiln needs glaze." });
  expect(await call("recall", { query: "glaze" })).toBe("Nothing matched.\n");

  const id = await call("log_feedback", {
    type: "preference_correction",
    summary: "We own it.",
    replaces: "kiln is rented",
  });
  expect(await call("read_note", { path: "[[kiln]]" })).toContain(`rented. [SUPERSEDED by feedback ${id}`);
  expect(await call("read", { path: "Kiln.md" })).toBe(await call("read_note", { path: "Kiln.md" }));
  expect(await call("ls")).toBe("### ./\n\nKiln.md: (partly superseded)");
  expect(await call("ls", { folder: "New" })).toMatch(/^ERROR No folder/);
  expect(await call("status")).toContain("is missing");
  const { text } = await ops.compile({ now: undefined });
  expect(await call("status")).toContain("We own it.");
  const [{ uri }] = (await client.listResources()).resources;
  expect((await client.readResource({ uri })).contents[0].text).toBe(text);

  expect(await call("forget", { words: "kiln is rented" })).toMatch(/^Hidden from you, as fg_/);
  expect(await call("recall", { query: "kiln" })).not.toContain("rented");
});

test("read_note cannot leave the agent's notes", async () => {
  const { call, ...ops } = await connect({
    "outside.md": "No.",
    "vault/Shy.md": "private:: true\nNo.",
    "vault/.trash/Old.md": "No.",
    "vault/A.md": "A.",
  });
  fs.symlinkSync(ops.at("outside.md"), ops.at("vault/Link.md"));
  for (const path of [
    "../outside.md",
    ops.at("outside.md"),
    "Shy.md",
    ".trash/Old.md",
    "Link.md",
    "../agents.config.json",
    "",
  ]) {
    expect(await call("read_note", { path })).toMatch(/^ERROR No note/);
  }
});

test("results stay under the cap, and a long note comes whole in pages", async () => {
  const long = prose(1, 40_000);
  const { call } = await connect({ "vault/Long.md": long });
  expect(countTokens(await call("recall", { query: "harbor", budget: 1_000_000 }))).toBeLessThanOrEqual(12_500);
  let read = "";
  for (let offset = 0; !Number.isNaN(offset); ) {
    const page = await call("read_note", { path: "Long.md", offset });
    expect(countTokens(page)).toBeLessThanOrEqual(12_500);
    read += page.replace(/^### Long.md\n\n|\n\[The note goes on.*$/g, "");
    offset = Number(/offset (\d+)/.exec(page)?.[1]);
  }
  expect(read).toBe(long);
});
