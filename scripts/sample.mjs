// `npm start`: compiles the sample team.
import { spawnSync } from "node:child_process";

const now = "2026-03-12T16:30:00-04:00";
console.error(`Compiling the invented team in examples/, with the clock pinned to its week (--now ${now}).\n`);
const args = ["dist/boot-payload.cjs", "compile", "--config", "agents.config.ts", "--now", now];
process.exitCode = spawnSync(process.execPath, [...args, ...process.argv.slice(2)], { stdio: "inherit" }).status ?? 1;
