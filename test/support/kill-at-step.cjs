// Preloaded into a program: kills it at step KILL_AT of its writing in the folder KILL_IN. A write is left half done.
const fs = require("node:fs");

const descriptors = new Set();
let step = 0;

for (const name of [
  "open",
  "write",
  "writeFile",
  "copyFile",
  "ftruncate",
  "fchmod",
  "fsync",
  "close",
  "rename",
  "rm",
  "unlink",
]) {
  const original = fs[`${name}Sync`];
  fs[`${name}Sync`] = (target, ...rest) => {
    const isRead = name === "open" && !/[wa+]/.test(rest[0] ?? "r");
    const counts = !isRead && (descriptors.has(target) || String(target).startsWith(process.env.KILL_IN));
    if (counts && step++ === Number(process.env.KILL_AT)) {
      if (name.startsWith("write")) original(target, Buffer.from(rest[0]).subarray(0, rest[0].length / 2));
      process.kill(process.pid, "SIGKILL");
    }
    const result = original(target, ...rest);
    if (counts && name === "open") descriptors.add(result);
    if (name === "close") descriptors.delete(target);
    return result;
  };
}
