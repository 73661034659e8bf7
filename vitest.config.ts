import { defineConfig } from "vitest/config";

const shared = { testTimeout: 120_000, hookTimeout: 120_000, setupFiles: ["test/support/setup.ts"] };
const slow = ["test/system/**", "test/clients/**"];

export default defineConfig({
  test: {
    projects: [
      { test: { ...shared, name: "unit", include: ["test/**/*.test.ts"], exclude: slow } },
      { test: { ...shared, name: "clients", include: ["test/clients/*.test.ts"], testTimeout: 400_000 } },
      { test: { ...shared, name: "bench", include: ["bench/*.bench.ts"], testTimeout: 900_000 } },
      { test: { ...shared, name: "system", include: ["test/system/*.test.ts"], testTimeout: 900_000 } },
    ],
  },
});
