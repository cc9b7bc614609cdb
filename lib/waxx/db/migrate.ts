import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { shortPath } from "../base/caller.ts";
import { messageOf, mistake } from "../base/problem.ts";
import { readText } from "../base/text.ts";
import type { Db } from "./db.ts";

const LOCK = "select pg_advisory_xact_lock(hashtext('waxx_migration'))";
const COMMENTS = /--[^\n]*|\/\*[\s\S]*?\*\//g;
const QUOTED = /(\$\w*\$)[\s\S]*?\1|'[^']*'|"[^"]*"|--[^\n]*|\/\*[\s\S]*?\*\//g;

const read = (file: string): string => readText(file, shortPath(file));

/** The SQL files in a folder, in order. One that holds only comments is still being written, so it waits. */
function filesIn(folder: string, under: string): string[] {
  const names = existsSync(join(folder, under)) ? readdirSync(join(folder, under)) : [];
  return names
    .filter((name) => name.endsWith(".sql") && !name.startsWith("."))
    .sort()
    .map((name) => under + name)
    .filter((name) => read(join(folder, name)).replace(COMMENTS, "").trim());
}

export async function applied(db: Db): Promise<Set<unknown>> {
  const [{ known }] = await db.exec("select to_regclass('waxx_migration') is not null as known");
  return new Set(known ? (await db.exec("select name from waxx_migration")).map((row) => row.name) : []);
}

/** The migrations that have not run. They are known by name, so one that was merged late is found. */
export async function pending(db: Db, folder: string, samples = false): Promise<string[]> {
  const done = await applied(db);
  return [...filesIn(folder, ""), ...(samples ? filesIn(folder, "sample/") : [])].filter((name) => !done.has(name));
}

/** Runs each pending migration in a transaction of its own, under a lock, and gives the names of those it ran. */
export async function migrate(db: Db, folder: string, samples = false, say = (_: string) => {}): Promise<string[]> {
  const ran: string[] = [];
  for (const name of await pending(db, folder, samples)) {
    const text = read(join(folder, name));
    try {
      if (/(^|;)\s*(begin|start|commit|rollback|abort)\s*(work|transaction)?\s*(;|$)/i.test(text.replace(QUOTED, " ")))
        throw new Error(
          "it has a transaction of its own. Take out BEGIN and COMMIT, since each migration is given one",
        );
      await db.transaction(async () => {
        await db.exec(`set local statement_timeout = 0; ${LOCK};
          create table if not exists waxx_migration (name text primary key, ran timestamptz not null default now())`);
        const claim = "insert into waxx_migration (name) values ($1) on conflict do nothing returning name";
        if (!(await db.exec(claim, [name])).length) return;
        say(`${name.startsWith("sample/") ? "Loading" : "Migrating"} ${shortPath(join(folder, name))}`);
        await db.exec(text);
        // A dump changes settings for its whole session, and this connection goes back to the pool.
        await db.exec("reset search_path");
        ran.push(name);
      });
    } catch (error) {
      const { position } = error as { position?: string };
      const line = position ? `:${text.slice(0, Number(position)).split("\n").length}` : "";
      const cure = "Nothing in that file was applied. Correct it and run the command again.";
      throw mistake(`${shortPath(join(folder, name))}${line} failed: ${messageOf(error)}.\n${cure}`, error);
    }
  }
  return ran;
}
