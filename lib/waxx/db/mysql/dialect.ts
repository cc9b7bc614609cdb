import { codeOf, messageOf } from "../../base/problem.ts";
import { columnOf, encoded } from "../catalog.ts";
import type { Connection } from "../db.ts";
import { type Dialect, failures, type Refusal, type Stored } from "../dialect.ts";
import { insertOne } from "../portable.ts";
import { all, sql } from "../sql.ts";
import { catalog } from "./catalog.ts";

const REASONS: [RegExp, Refusal["reason"]][] = [
  [/^1062 /, "unique"],
  [/^(1451|1452) /, "reference"],
  [/^(4025|3819) /, "check"],
  [/^(1048|1364) /, "required"],
  [/^(1264|1265|1292|1366|1406|1416|1525|3140) /, "value"],
  [/^1644 /, "rule"],
  [/^(1205|1213) /, "busy"],
  [/^(1969|3024) /, "timeout"],
  [/^(1040|1053|1927) |ECONN|EPIPE|ETIMEDOUT|ENOTFOUND|CONNECTION_LOST|closed state/, "unreachable"],
];

export const mysql: Dialect = {
  name: "mysql",
  nullsFirst: true,
  quote: (name) => `\`${name.replaceAll("`", "``")}\``,
  placeholder: () => "?",
  catalog,
  refusal(error) {
    const message = messageOf(error);
    const reason =
      failures.has(error as object) &&
      REASONS.find(([code]) => code.test(`${(error as { errno: number }).errno} ${codeOf(error) || message}`))?.[1];
    const [constraint, column] = [
      /(?:for key|constraint) ['`](?:[^'`]*\.)?([^'`]+)['`][^']*$/i,
      /(?:column|field) (?:`[^`]*`\.)*['`]([^'`]+)/i,
    ].map((name) => name.exec(message)?.[1]);
    return reason ? { reason, message, constraint, column } : undefined;
  },
  text: (expression) => sql`cast(${expression} as char)`,
  number: (text) => sql`cast(${text} as decimal(65, 30))`,
  cast: (value, column) => sql`${encoded(column, value)}`,
  contains: (expression, word) =>
    sql`convert(${expression} using utf8mb4) collate utf8mb4_unicode_520_ci like ${`%${word.replace(/[\\%_]/g, "\\$&")}%`}`,
  // An enum sorts by position but compares as text, and a float's text is not exact.
  seeks: (column) => /^(text|integer|decimal|date|timestamp)$/.test(column?.kind ?? ""),
  lock: () => sql`for update`,
  async insert(db, table, rows) {
    const made: Stored[] = [];
    const [{ version }] = await db.exec<{ version: string }>("select version() as version");
    for (const row of rows) {
      const insert = insertOne(table, row, "values ()");
      const key = table.key.map(
        (name) =>
          sql`${sql.id(name)} = ${row[name] ? encoded(columnOf(table, name), row[name]) : sql`last_insert_id()`}`,
      );
      if (!version.includes("MariaDB")) await db.exec(insert);
      const read = version.includes("MariaDB")
        ? sql`${insert} returning *`
        : sql`select * from ${sql.id(table.name)} where ${all(key)}`;
      made.push(...(await (db as Connection).stored(read)));
    }
    return made;
  },
  async estimate(db, { name }) {
    return Number(
      (
        await db.exec(
          sql`select table_rows as found from information_schema.tables where table_schema = database() and table_name = ${name}`,
        )
      )[0]?.found,
    );
  },
  // The lock lasts until the connection closes, since a change to a table ends the transaction.
  migrating: [
    "set @waxx = 0 /*M! , max_statement_time = 0 */; select get_lock(concat('waxx ', md5(database())), 3600)",
    "select 1",
  ],
};
