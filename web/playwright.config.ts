import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

const PORT = Number(process.env.PORT ?? 8471);
const installed = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));

export default defineConfig({
  testDir: "tests",
  // The engine may be unoptimised.
  timeout: 180_000,
  expect: { timeout: 60_000 },
  workers: 2,
  fullyParallel: true,
  reporter: "list",
  use: {
    baseURL: `http://127.0.0.1:${PORT}/class/algebra/`,
    launchOptions: { executablePath: process.env.CHROMIUM ?? installed.find(existsSync) },
  },
  webServer: { command: `node tests/webspace.mjs ${PORT}`, port: PORT },
});
