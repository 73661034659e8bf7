import { expect, test } from "vitest";
import { manyNotes, start, team } from "../support/team.ts";

test("in Chromium the page shows its parts, and source text stays text", async () => {
  const name = '<img src=x onerror="document.title=1"><script>document.title=2<';
  const ops = team(
    { ...manyNotes(40), [`vault/${name}.md`]: "" },
    { budget: { tokens: 4000 }, docs: [{ root: "vault" }, { root: "<b>gone" }] },
  );
  await ops.compile({ now: undefined });
  await ops.cli(["status", "--html", "status.html"]);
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
  const { stdout: dom } = await start("chromium", [
    ...flags,
    ...sandbox,
    `--user-data-dir=${ops.at("profile")}`,
    "--dump-dom",
    `file://${ops.at("status.html")}`,
  ]).done;
  for (const part of [
    "<title>boot-payload status<",
    "Where the tokens go",
    "<svg",
    "Failures (1)",
    "Not in whole",
    "&lt;img src=x",
    "&lt;b&gt;gone",
  ])
    expect(dom).toContain(part);
  expect(dom).not.toMatch(/<img|<script|<b>|https?:/);
});
