import { expect, test } from "vitest";
import { manyNotes, start, team } from "../support/team.ts";

async function domOf(ops, file) {
  const flags = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
  ];
  const sandbox = process.getuid() === 0 ? ["--no-sandbox"] : [];
  const args = [...flags, ...sandbox, `--user-data-dir=${ops.at("profile")}`, "--dump-dom", `file://${ops.at(file)}`];
  return (await start("chromium", args).done).stdout;
}

test("in Chromium the page shows its parts, and source text stays text", async () => {
  const name = '<img src=x onerror="document.title=1"><script>document.title=2<';
  const ops = team(
    { ...manyNotes(40), [`vault/${name}.md`]: "" },
    { budget: { tokens: 4000 }, docs: [{ root: "vault" }, { root: "<b>gone" }] },
  );
  await ops.compile({ now: undefined });
  await ops.cli(["status", "--html", "status.html"]);
  const dom = await domOf(ops, "status.html");
  for (const part of [
    "<title>boot-payload status<",
    "Where the tokens go",
    "<svg",
    "Failures (1)",
    "What was left out",
    "&lt;img src=x",
    "&lt;b&gt;gone",
  ])
    expect(dom).toContain(part);
  expect(dom).not.toMatch(/<img|<script|<b>|https?:/);
});

test("in Chromium the graph of 2,000 notes runs its script from the file alone, and titles stay text", async () => {
  const notes = Array.from({ length: 1999 }, (_, n) => [
    `vault/Folder ${n % 5}/Note ${n}.md`,
    `[[Note ${n >> 2}]] [[Hub]]`,
  ]);
  const hub = '---\ntitle: "</script><img src=x onerror=document.title=1>"\n---\nx';
  const ops = team({ ...Object.fromEntries(notes), "vault/Hub.md": hub });
  await ops.cli(["wiki", "graph", "vault", "--format", "html", "--output", "graph.html"]);
  const dom = await domOf(ops, "graph.html");
  for (const part of ["<title>vault: links<", "2,000 notes", "Folder 0 (400)", "</i>&lt;/script&gt;&lt;img src=x"])
    expect(dom).toContain(part);
  expect(dom).not.toMatch(/<img|https?:/);
});
