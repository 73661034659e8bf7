import { expect, test } from "vitest";
import { entry, jsonl, section, team } from "../../support/team.ts";

const LOG = "ops/memory/feedback-log.jsonl";

test("an agent sees what other agents have lately shared, unless `from` narrows it", async () => {
  const files = {
    "sales/memory/feedback-log.jsonl": jsonl(
      entry("s1", "Ask for the budget.", { share: true }),
      entry("s0", "Long ago.", { ts: "2026-01-01", share: true }),
    ),
  };
  const others = { agents: { sales: { workspace: "sales" } } };
  const { text } = await team(files, {}, others).compile();
  expect(text).toContain("09:00 sales: preference_correction [s1]: Ask for the budget.");
  expect(section(text, "Feedback")).not.toContain("Long ago.");
  expect((await team(files, { feedback: { from: ["ops"] } }, others).compile()).text).not.toContain("Ask for");
});

test("another tool's log is read, and each bad line costs only itself", async () => {
  const lines = [
    '{"Timestamp":"11 March 2026 09:30","Type":"Behaviour Correction","Message":"Be brief."}',
    "not json",
    `{"summary":"${"x".repeat(1024 * 1024)}"}`,
    '{"v":2,"summary":"From the future."}',
    '{"date":"01/02/2026","text":"Undated, and kept."}',
  ];
  const { text, stats, code } = await team({ [LOG]: lines.join("\r\n") }).compile();
  expect(text).toMatch(/09:30 ops: behavior_correction \[fb_\w+\]: Be brief\./);
  expect(text).toContain("Undated, and kept.");
  expect(stats.warnings.map(({ message }) => message).join("\n")).toMatch(
    /line 2 .*JSON.*\nline 3 .*1 MB.*\nline 4 .*version 2.*\nline 5 .*two ways/,
  );
  expect(code).toBe(0);
});

test("a log that is one indented list is read, with the lines appended to it", async () => {
  const { text, stats } = await team({
    [LOG]: `${JSON.stringify([entry("a", "\x1b[32mGreen\x1b[0m.")], null, 2)}\n${jsonl(entry("b", "Appended."))}`,
  }).compile();
  expect(text).toMatch(/: Green\.\n.*Appended\./);
  expect(stats.warnings).toEqual([]);
});
