import { expect, test } from "vitest";
import { NOW_ISO, run, team } from "../support/team.ts";

test("--help lists every command under a purpose", async () => {
  const { stdout } = await run("boot-payload", ["--help"]);
  expect(stdout).toMatch(/^Get started:\n {2}compile .*\n {2}init /m);
  // Commander lists a command that has no group under this heading.
  expect(stdout).not.toContain("Commands:");
});

test.each([["explain"], ["diff"], ["preflight", "--now", NOW_ISO], ["wire", "--runtime", "pi", "--dry-run"]])(
  "%s needs --agent only where there is a choice",
  async (...args) => {
    const ops = team({ "vault/A.md": "A." });
    await ops.compile();
    expect((await ops.cli(args)).code).toBe(0);
    ops.configure({}, { agents: { sales: { workspace: "sales" } } });
    expect(await ops.cli(args)).toMatchObject({ code: 2, stderr: expect.stringContaining("one of: ops, sales") });
    expect((await ops.cli(args, { cwd: ops.at("ops") })).code).toBe(0);
  },
);

test("feedback-log needs no --agent when the config has one", async () => {
  const ops = team();
  await run("feedback-log", ["--type", "session_close", "--summary", "Done."], { cwd: ops.dir });
  expect(ops.read("ops/memory/feedback-log.jsonl")).toContain('"agent":"ops"');
});

test("compile, which has a bundle of its own, still takes --version", async () => {
  const [alone, after] = [
    await run("boot-payload", ["--version"]),
    await run("boot-payload", ["compile", "--version"]),
  ];
  expect([after.code, after.stdout]).toEqual([0, alone.stdout]);
});
