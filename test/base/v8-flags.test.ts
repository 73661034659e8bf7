import { execFileSync } from "node:child_process";
import path from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { ROOT, scratch } from "../support/team.ts";

/** Flags hold for a whole process, so they are tried in one of their own. The tag is what V8 checks compiled code against. */
test("a pause gives V8 the very flags that Node's own code was compiled for, and its end gives ours back", () => {
  const contents = `
    import { cachedDataVersionTag as tag } from "node:v8";
    import os from "node:os";
    import { pauseTuning, tuneForShortRun } from "./src/base/v8-flags.ts";
    os.availableParallelism = () => 2;
    const usual = tag();
    tuneForShortRun();
    const tuned = tag();
    const resume = pauseTuning();
    const paused = tag();
    resume();
    console.log(JSON.stringify({ usual, tuned, paused, resumed: tag() }));`;
  const outfile = path.join(scratch(), "flags.cjs");
  buildSync({ stdin: { contents, resolveDir: ROOT }, bundle: true, platform: "node", outfile });
  const { usual, tuned, paused, resumed } = JSON.parse(execFileSync(process.execPath, [outfile]).toString());
  expect([paused, resumed]).toEqual([usual, tuned]);
  expect(tuned !== usual).toBe(Number.parseInt(process.versions.node, 10) <= 22);
});
