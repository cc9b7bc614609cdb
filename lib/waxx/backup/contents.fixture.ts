import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { filesUnder } from "./archive.ts";

/** Every row of every table, and every sequence, as text. The job queue is left out, since it changes by itself. */
export async function tablesIn(url: string): Promise<Record<string, string[]>> {
  const client = new pg.Client(url);
  await client.connect();
  const column = async (text: string) => (await client.query({ text, rowMode: "array" })).rows.flat().sort();
  try {
    await client.query("set timezone = 'UTC'");
    const ours = "schemaname !~ '^(pg_|information_schema$|pgboss$)'";
    const all = { sequences: await column(`select sequencename || last_value from pg_sequences where ${ours}`) };
    for (const name of await column(`select format('%I.%I', schemaname, tablename) from pg_tables where ${ours}`))
      Object.assign(all, { [name]: await column(`select t::text from ${name} as t`) });
    return all;
  } finally {
    await client.end();
  }
}

export function filesIn(root: string): Record<string, string> {
  const folder = join(root, "private");
  const names = existsSync(folder) ? filesUnder(folder).filter((name) => !/^(\.|tmp\/)/.test(name)) : [];
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "base64")]));
}
