// Run by .ci/adopt in a copy of the site, which this changes.
import { execFileSync } from "node:child_process";
import { globSync, readFileSync } from "node:fs";
import pg from "pg";
import { ROOT, scratchDatabase } from "../lib/waxx/test/scratch.ts";
import { startTestServer } from "../lib/waxx/test/server.ts";
import { walk } from "./walk.ts";

const stop = await startTestServer();
try {
  const url = await scratchDatabase();
  const client = new pg.Client(url);
  await client.connect();
  await client.query(readFileSync(process.argv[2], "utf8"));
  const { rows } = await client.query(`select relname from pg_class
    where relnamespace = 'public'::regnamespace and relkind in ('r', 'p', 'v', 'm') and not relispartition order by 1`);
  await client.end();

  const env = { ...process.env, WAXX_ENV: "test", DATABASE_URL: url };
  const run = (command: string, ...args: string[]) => execFileSync(command, args, { cwd: ROOT, env, stdio: "inherit" });
  run("bin/waxx", "unmake", "--examples");
  const before = globSync("app/*", { cwd: ROOT });
  run("bin/waxx", "make", "--all");
  const made = globSync("app/*", { cwd: ROOT }).filter((folder) => !before.includes(folder));
  run("tsc");
  run("biome", "ci", "--vcs-enabled=false", "--error-on-warnings", ...made);
  await walk(
    url,
    rows.map(({ relname }) => relname),
  );
  if (process.argv[3] === "--tests") run("vitest", "run", "--dir", "app", "--bail", "1");
} finally {
  await stop();
}
