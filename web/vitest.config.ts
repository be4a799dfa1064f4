import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    setupFiles: ["src/testing/setup.ts"],
    // West of Greenwich, a date that is wrongly shown in local time falls on the day before.
    env: { TZ: "America/New_York" },
    mockReset: true,
    // Starting a worker for each file would take ten times as long as the tests.
    isolate: false,
  },
});
