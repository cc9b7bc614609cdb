import { shorten } from "../base/words.ts";
import type { Row } from "../db/db.ts";
import { type Sql, sql } from "../db/sql.ts";
import { toText } from "../field/value.ts";
import type { X } from "../http/x.ts";
import { readable } from "./access.ts";
import { columnSql, type Model, tableSql } from "./model.ts";
import { onSql } from "./relation.ts";
import type { Column, Shape } from "./shape.ts";

/** SQL for the words that name a row, from those of its title's fields that this user may read, or else its key. */
export async function titleSql(x: X, model: Model, alias: string): Promise<Sql> {
  const [title, key] = [await readable(x, model.title), model.key].map(
    (fields) => sql`concat_ws(' ', ${sql.join([...fields.map((field) => columnSql(alias, field)), sql`null`])})`,
  );
  return sql`coalesce(nullif(${title}, ''), ${key})`;
}

/** SQL for what a person sees in a column: for a reference, the title of the row that it points at. */
export async function shownSql(x: X, { reference, sql: value }: Column): Promise<Sql> {
  if (!reference) return value;
  const { relation, alias } = reference;
  return sql`(select ${await titleSql(x, relation.model, "_to")} from ${tableSql(relation.model.dbTable)} as ${sql.id("_to")}
    where ${onSql(relation, alias, "_to")})`;
}

/** A row's name, from those of its title's fields that were read, or else as "Invoice 12". */
export function titleOf({ model, columns }: Shape, row: Row, key: readonly string[], titles: Row = {}): string {
  let words = "";
  for (const field of model.title) {
    const column = columns.find((column) => column.own === field);
    if (column) words += `${words && " "}${titles[column.name] ?? toText(column, row[column.name])}`;
  }
  return shorten(words.trim() || `${model.label} ${key.join(", ")}`, 100);
}
