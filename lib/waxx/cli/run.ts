import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import type { Config } from "../base/config.ts";
import { report } from "../base/problem.ts";
import { cannotListen } from "../http/listen.ts";
import { migrateAll, startEmbedded, varFolder } from "../site/databases.ts";
import { loadConfig } from "../site/settings.ts";
import { watch } from "../site/watch.ts";
import { workers } from "../site/workers.ts";
import { type Command, ROOT } from "./command.ts";

/** Finds a taken port before the slow steps, not after them. */
async function tryPort({ server: { host, port } }: Config): Promise<void> {
  const probe = createServer().listen(port, host);
  await once(probe, "listening").catch((error) => {
    throw cannotListen(error, host, port);
  });
  await once(probe.close(), "close");
}

async function run(): Promise<void> {
  let asked = false;
  const stopped = new Promise<void>((resolve) => {
    const stop = (): void => {
      asked = true;
      resolve();
    };
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, stop);
  });
  const config = loadConfig(ROOT);
  await tryPort(config);
  const database = await startEmbedded(config, console.log);
  const pool = workers(console.error);
  try {
    if (!asked) await migrateAll(config, console.log);
    if (asked) return;
    // Watching begins at once, so that a file saved while the site starts is not missed.
    const first = pool.load(config);
    let loading: Promise<unknown> = first;
    let waiting = false;
    async function reload(): Promise<void> {
      waiting = false;
      try {
        const fresh = loadConfig(ROOT);
        if (database && fresh.databases.app.url === "embedded") fresh.databases.app.url = database.url;
        if (!asked) await pool.load(fresh);
        console.log("Reloaded.");
      } catch (error) {
        if (!asked)
          console.error(`\n${report(error)}\n\nThe last code that worked is still being served. Save again to retry.`);
      }
    }
    if (config.server.watch) {
      const stamps = join(varFolder(config), "watch");
      mkdirSync(stamps, { recursive: true });
      watch([join(ROOT, "app"), join(ROOT, "lib"), join(ROOT, "opt", config.env), stamps], () => {
        if (!waiting) loading = loading.then(reload, () => {});
        waiting = true;
      });
    }

    const port = await first;
    const { host } = config.server;
    const name = /^(127\.0\.0\.1|0\.0\.0\.0|::1?)$/.test(host) ? "localhost" : host.includes(":") ? `[${host}]` : host;
    console.log(`\n${config.site.name} is running at http://${name}:${port} (${config.env}). Ctrl-C stops it.`);
    pool.announce();

    await stopped;
    console.log("Stopping.");
  } catch (error) {
    if (!asked) throw error;
  } finally {
    await pool.stop();
    await database?.release();
  }
}

export default {
  help: `waxx run

Starts the embedded PostgreSQL unless DATABASE_URL names another, runs pending migrations and serves the site until
Ctrl-C. With server.watch, as in dev, saved code is loaded as you go.`,
  run,
} satisfies Command;
