import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const NAMES = ["google-chrome", "google-chrome-stable", "chromium", "chromium-browser"];
const PLACES = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
];

/** The Chromium that comes from npm. On a bare Linux it also needs the libraries that come with it. */
async function packaged(): Promise<string> {
  const { default: chromium, inflate } = await import("@sparticuz/chromium");
  const path = await chromium.executablePath();
  if (spawnSync(path, ["--version"]).status !== 0) {
    const libraries = await inflate(
      join(import.meta.dirname, "../../../node_modules/@sparticuz/chromium/bin/al2023.tar.br"),
    );
    process.env.LD_LIBRARY_PATH = join(libraries, "lib");
  }
  return path;
}

/**
 * A browser for Playwright: WAXX_BROWSER; else the headless one from npm, which runs the specs in about half the time
 * of a whole browser but is built only for Linux; else an installed Chrome or Chromium; else Playwright's own.
 */
export async function findBrowser(): Promise<string> {
  if (!process.env.WAXX_BROWSER && process.platform === "linux" && process.arch === "x64") return packaged();
  const { chromium } = await import("@playwright/test");
  const onPath = NAMES.flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)));
  const found =
    process.env.WAXX_BROWSER || [...onPath, ...PLACES, chromium.executablePath()].find((path) => existsSync(path));
  if (found) return found;
  execFileSync(
    process.execPath,
    [join(import.meta.dirname, "../../../node_modules/@playwright/test/cli.js"), "install", "chromium"],
    { stdio: "inherit" },
  );
  return chromium.executablePath();
}
