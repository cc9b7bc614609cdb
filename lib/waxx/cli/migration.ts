import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { shortPath } from "../base/caller.ts";
import { mistake } from "../base/problem.ts";
import { suggest } from "../base/words.ts";
import { migrationsFolder } from "../site/databases.ts";
import { loadConfig } from "../site/settings.ts";
import { type Command, ROOT } from "./command.ts";

const stamp = (time: number): string => new Date(time).toISOString().replace(/\D/g, "").slice(0, 12);

/** Writes `YYYYMMDDHHMM-name.sql`, dated in UTC and never before another, so that they run in the order they were made. */
export function newMigration(name: string, db: string, text: string): string {
  const config = loadConfig(ROOT);
  if (!config.databases[db])
    throw mistake(`"${db}" is not under databases in config.yaml.${suggest(db, Object.keys(config.databases))}`);
  const slug = name
    .toLowerCase()
    .replace(/[^\p{L}\p{N}_]+/gu, "-")
    .replace(/^-|-$/g, "")
    .slice(0, 80);
  if (!slug) throw mistake("A migration's name needs a letter or a digit.");
  const folder = migrationsFolder(config, db);
  const latest =
    (existsSync(folder) ? readdirSync(folder) : [])
      .filter((file) => /^\d{12}-/.test(file))
      .sort()
      .at(-1) ?? "";
  const last = Date.parse(latest.replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d).*/, "$1-$2-$3T$4:$5Z")) || 0;
  const file = join(folder, `${stamp(Math.max(Date.now(), last + 60_000))}-${slug}.sql`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, text, { flag: "wx" });
  return shortPath(file);
}

export default {
  help: `waxx migration NAME [--db NAME]

Makes db/app/YYYYMMDDHHMM-NAME.sql and prints its path. Write SQL in it, then run waxx migrate.

  --db NAME   another database than app`,
  args: [1, Infinity],
  flags: { db: { type: "string", default: "app" } },
  run: (words, { db }) =>
    console.log(
      newMigration(
        words.join(" "),
        String(db),
        "-- This runs once, in a transaction. To change it after that, write another migration.\n",
      ),
    ),
} satisfies Command;
