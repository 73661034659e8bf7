import os from "node:os";
import { defineConfig } from "vitest/config";

const shared = { testTimeout: 120_000, hookTimeout: 120_000, setupFiles: ["test/support/setup.ts"] };
// Much of a test is waiting for a process or a server, so there are more workers than cores.
const sideBySide = { maxWorkers: os.availableParallelism() + 1, isolate: false, sequence: { groupOrder: 1 } };
// Unit tests use no TLS, and loading extra certificates would add a third to the start of each process.
const env = { NODE_EXTRA_CA_CERTS: "" };
const slow = ["test/system/**", "test/clients/**"];

export default defineConfig({
  test: {
    projects: [
      { test: { ...shared, name: "unit", ...sideBySide, env, include: ["test/**/*.test.ts"], exclude: slow } },
      {
        test: {
          ...shared,
          name: "clients",
          include: ["test/clients/*.test.ts"],
          fileParallelism: false,
          testTimeout: 400_000,
        },
      },
      { test: { ...shared, name: "bench", include: ["bench/*.bench.ts"], testTimeout: 900_000 } },
      { test: { ...shared, name: "system", include: ["test/system/*.test.ts"], testTimeout: 900_000 } },
    ],
  },
});
