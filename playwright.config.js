import { execSync } from "node:child_process";
import { defineConfig } from "@playwright/test";

const chromium =
  process.env.CHROMIUM ??
  execSync("command -v chromium || command -v chromium-browser || command -v google-chrome").toString().trim();

export default defineConfig({
  testDir: "tests/browser",
  timeout: 120_000,
  expect: { timeout: 30_000 },
  // Each test has its own profile and server, so they cannot disturb each other.
  workers: 2,
  fullyParallel: true,
  forbidOnly: true,
  reporter: "list",
  use: {
    viewport: { width: 1366, height: 768 },
    launchOptions: {
      executablePath: chromium,
      args: [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
        "--no-first-run",
      ],
    },
  },
  // The builds hold the same Wasm. A test runs on the hosted site unless its title ends in a tag.
  projects: [
    { name: "hosted", grepInvert: /@single/, use: { build: "hosted" } },
    { name: "single file", grep: /@both|@single/, use: { build: "single" } },
  ],
});
