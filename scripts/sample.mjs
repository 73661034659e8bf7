// `npm start`: compiles the sample team, and shows a part of one payload.
import { spawnSync } from "node:child_process";
import fs from "node:fs";

const now = "2026-03-12T16:30:00-04:00";
const payload = "examples/agents/sales/memory/boot-payload.md";
const flags = process.argv.slice(2);

console.error(`Compiling the invented team in examples/, with the clock pinned to its week (--now ${now}).\n`);
const args = ["dist/boot-payload.cjs", "compile", "--config", "agents.config.ts", "--now", now];
process.exitCode = spawnSync(process.execPath, [...args, ...flags], { stdio: "inherit" }).status ?? 1;

if (process.exitCode === 0 && flags.length === 0) {
  const parts = fs.readFileSync(payload, "utf8").split(/^(?=#{2,3} )/m);
  const calendar = parts.findIndex((part) => part.startsWith("## Calendar"));
  const note = parts.find((part) => part.startsWith("### Sales/Clients/Copperleaf Dental.md"));
  console.log(`\nFrom ${payload}:\n\n${parts[calendar]}${parts[calendar + 1]}${note}`.trimEnd());
}
