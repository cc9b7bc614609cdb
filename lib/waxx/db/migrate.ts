import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { shortPath } from "../base/caller.ts";
import { messageOf, mistake } from "../base/problem.ts";
import { readText } from "../base/text.ts";
import type { Connection, Db } from "./db.ts";

const RECORDS =
  "create table if not exists waxx_migration (name varchar(255) primary key, ran timestamp not null default current_timestamp)";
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
  // The table is made with the first migration, so a database that has none is left as it was.
  return new Set((await db.exec("select name from waxx_migration").catch(() => [])).map((row) => row.name));
}

/** Whether to run `test/`, which stands in for tables that were there before any migration, and `sample/`. */
export interface Extras {
  test?: boolean;
  samples?: boolean;
}

/** The migrations that have not run. They are known by name, so one that was merged late is found. */
export async function pending(db: Db, folder: string, extras: Extras = {}): Promise<string[]> {
  const done = await applied(db);
  return [
    ...(extras.test ? filesIn(folder, "test/") : []),
    ...filesIn(folder, ""),
    ...(extras.samples ? filesIn(folder, "sample/") : []),
  ].filter((name) => !done.has(name));
}

/** Runs each pending migration in a transaction of its own, under a lock, and gives the names of those it ran. */
export async function migrate(db: Db, folder: string, extras: Extras = {}, say = (_: string) => {}): Promise<string[]> {
  const ran: string[] = [];
  const { dialect } = db as Connection;
  const around = dialect.aroundMigration ?? ((_, work) => db.transaction(work));
  for (const name of await pending(db, folder, extras)) {
    const text = read(join(folder, name));
    try {
      if (/(^|;)\s*(begin|start|commit|rollback|abort)\s*(work|transaction)?\s*(;|$)/i.test(text.replace(QUOTED, " ")))
        throw new Error(
          "it has a transaction of its own. Take out BEGIN and COMMIT, since each migration is given one",
        );
      await around(db, async () => {
        await db.exec(`${dialect.migrating[0]}; ${RECORDS}`);
        // In MySQL that CREATE ended the transaction, even if it made nothing.
        if (dialect.name === "mysql") await db.exec("begin");
        if ((await db.exec("select name from waxx_migration where name = $1", [name])).length) return;
        say(`${name.startsWith("sample/") ? "Loading" : "Migrating"} ${shortPath(join(folder, name))}`);
        await db.exec(text);
        await db.exec(dialect.migrating[1]);
        await db.exec("insert into waxx_migration (name) values ($1)", [name]);
        ran.push(name);
      });
    } catch (error) {
      const { position } = error as { position?: string };
      const line = position ? `:${text.slice(0, Number(position)).split("\n").length}` : "";
      const left =
        dialect.name === "mysql"
          ? "MySQL keeps what that file did to tables before it failed"
          : "Nothing in that file was applied";
      const adopted = extras.test
        ? ` If it needs a table that no migration makes, put that table's SQL in ${shortPath(join(folder, "test"))}/.`
        : "";
      const cure = `${left}. Correct it and run the command again.${adopted}`;
      throw mistake(`${shortPath(join(folder, name))}${line} failed: ${messageOf(error)}.\n${cure}`, error);
    }
  }
  return ran;
}
