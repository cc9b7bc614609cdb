import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "e2e",
  workers: 2,
  timeout: 90_000,
  expect: { timeout: 15_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: "dot",
  globalSetup: "./lib/waxx/test/server.ts",
  // Node runs the site's TypeScript itself.
  build: { external: ["**/app/**", "**/lib/**", "**/e2e/fixtures/**"] },
  use: { launchOptions: { executablePath: process.env.WAXX_BROWSER, args: ["--disable-gpu"] }, actionTimeout: 15_000 },
});
