import { spawn } from "node:child_process";
import { once } from "node:events";
import { getCompileCacheDir } from "node:module";
import { delimiter, dirname, join, relative } from "node:path";
import { mistake } from "../base/problem.ts";
import { suggest } from "../base/words.ts";
import { objectFiles } from "../site/load.ts";
import { findBrowser } from "../test/browser.ts";
import { startTestServer } from "../test/server.ts";
import { type Command, ROOT } from "./command.ts";

async function node(script: string, args: string[]): Promise<number> {
  const env = {
    ...process.env,
    PATH: `${dirname(process.execPath)}${delimiter}${process.env.PATH}`,
    NODE_COMPILE_CACHE: getCompileCacheDir(),
  };
  const child = spawn(process.execPath, [join(ROOT, "node_modules", script), ...args], {
    cwd: ROOT,
    env,
    stdio: "inherit",
  });
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  return (await once(child, "exit"))[0] ?? 1;
}

export default {
  help: `waxx test [APP] [--unit | --browser]

Runs vitest and then Playwright on a throwaway PostgreSQL, never on the site's own. With APP, only the tests in that
app's folder.

  --unit      only vitest
  --browser   only Playwright`,
  args: [0, 1],
  flags: { unit: { type: "boolean" }, browser: { type: "boolean" } },
  async run([name], { unit, browser }) {
    const apps = objectFiles(join(ROOT, "app"));
    const app = apps.find((app) => app.name === name);
    if (name && !app)
      throw mistake(
        `There is no app named "${name}".${suggest(
          name,
          apps.map((app) => app.name),
        )}`,
      );
    const stop = await startTestServer();
    try {
      const status = browser
        ? 0
        : await node("vitest/vitest.mjs", ["run", ...(app ? ["--dir", relative(ROOT, dirname(app.file))] : [])]);
      if (status || app || unit) return status;
      process.env.WAXX_BROWSER = await findBrowser();
      return await node("@playwright/test/cli.js", ["test"]);
    } finally {
      await stop();
    }
  },
} satisfies Command;
