import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export interface Sample {
  ms: number;
  mb: number;
}

const PEAK = path.join(import.meta.dirname, "peak.cjs");

/** Runs a Node program, and gives its time and peak memory. Variables such as NODE_EXTRA_CA_CERTS would pad every start. */
export async function timed(args: string[], { cwd = ".", env = {}, input = "" } = {}): Promise<Sample> {
  const report = path.join(os.tmpdir(), `boot-payload-peak-${process.pid}`);
  const started = performance.now();
  const child = spawn(process.execPath, ["--require", PEAK, ...args], {
    cwd,
    env: { PATH: process.env.PATH, HOME: process.env.HOME, ...env, PEAK_FILE: report },
    stdio: ["pipe", "ignore", "pipe"],
  });
  child.stdin.on("error", () => {}).end(input);
  let errors = "";
  child.stderr.on("data", (chunk) => {
    errors += chunk;
  });
  const code = await new Promise((resolve) => child.on("close", resolve));
  const ms = performance.now() - started;
  if (code !== 0) throw new Error(`${args.join(" ")} exited ${code}: ${errors.slice(0, 2000)}`);
  const mb = Number(fs.readFileSync(report, "utf8")) / 1024;
  fs.rmSync(report);
  return { ms, mb };
}

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs two things in turn, so that both meet the same load, and gives the median of their ratios. */
export async function paired(rounds: number, ours: () => Promise<Sample>, theirs: () => Promise<Sample>) {
  const pairs: Sample[][] = [];
  for (let round = 0; round < rounds; round++) pairs.push([await ours(), await theirs()]);
  const [a, b] = [0, 1].map((side) => ({
    ms: median(pairs.map((pair) => pair[side].ms)),
    mb: median(pairs.map((pair) => pair[side].mb)),
  }));
  return { ratio: median(pairs.map(([x, y]) => x.ms / y.ms)), ours: a, theirs: b };
}
