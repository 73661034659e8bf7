// Preloaded into each measured program, to report its peak memory in KB. A child's own count starts at its parent's.
const fs = require("node:fs");

process.on("exit", () => {
  const linux =
    fs.existsSync("/proc/self/status") && /VmHWM:\s*(\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"));
  fs.writeFileSync(process.env.PEAK_FILE, String(linux ? linux[1] : process.resourceUsage().maxRSS));
});
