import { toArray } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import type { Row } from "../db/db.ts";
import { all, type Sql, sql } from "../db/sql.ts";
import type { X } from "../http/x.ts";
import { readable, type Scope, scopeOf } from "./access.ts";
import { among, type Key, keySql, toStored } from "./key.ts";
import { orderOf, orderSql, type Term } from "./order.ts";
import { conditionsOf, type Query } from "./query.ts";
import type { Column, Shape } from "./shape.ts";
import { shownSql } from "./title.ts";

/** A row with what a screen needs to know about it. */
export interface Entry {
  /** The view's columns that this user may read, and nothing else. */
  row: Row;
  key: string[];
  /** For each column that is a reference, the title of the row that it points at. */
  titles: Row;
  /** Its values for the order's terms. */
  place: (string | null)[];
}

/** What this user reads from a view, ready to be made into statements. */
export interface Reading extends Scope {
  shape: Shape;
  columns: Column[];
  titles: [string, Sql][];
  /** Set when the rows are for a screen, whose renderers may look up names for their values. */
  reader?: X;
}

export async function reading(x: X, shape: Shape, query: Query = {}, titled = false): Promise<Reading> {
  const [scope, columns] = [await scopeOf(x, shape), await readable(x, shape.columns)];
  const titles: Reading["titles"] = [];
  if (titled) for (const column of columns) if (column.reference) titles.push([column.name, await shownSql(x, column)]);
  return {
    ...scope,
    where: [...scope.where, ...(await conditionsOf(x, shape, query))],
    shape,
    columns,
    titles,
    reader: titled ? x : undefined,
  };
}

export interface Selection {
  where?: Sql[];
  terms?: Term[];
  /** Whether to read each row's `place`. */
  placed?: boolean;
  limit?: number;
  offset?: number;
  prepare?: boolean;
}

const arrayOf = (column: Column, value: unknown): unknown =>
  typeof value === "string" && column.type.kind === "array" ? column.type.decode(value) : value;

/** A statement, and the function that makes an entry of each row that it gives. */
export function statement(
  from: Reading,
  { where = [], terms = [], placed, limit, offset }: Selection,
): [Sql, (found: Row) => Entry] {
  const { shape, columns, titles } = from;
  const { model } = shape;
  const places = placed ? terms.map((term) => model.db.dialect.text(term.sql)) : [];
  const groups = [columns.map((column) => column.sql), keySql(model), titles.map(([, title]) => title), places];
  const [c, k, t, p] = groups.map((group, g) => group.map((_, i) => `${"cktp"[g]}${i}`));
  const list = groups.flatMap((group, g) => group.map((item, i) => sql`${item} as ${sql.raw(`${"cktp"[g]}${i}`)}`));
  const window =
    limit === undefined ? "" : `limit ${Math.trunc(limit)}${offset ? ` offset ${Math.trunc(offset)}` : ""}`;
  const query = sql`select ${list.length ? sql.join(list) : sql`1`} from ${from.from}
    where ${all([...from.where, ...where])} ${orderSql(terms)} ${sql.raw(window)}`;
  return [
    query,
    (found) => {
      const entry: Entry = {
        row: {},
        key: k.map((name) => String(found[name])),
        titles: {},
        place: p.map((name) => found[name] as string),
      };
      for (let i = 0; i < columns.length; i++) entry.row[columns[i].name] = arrayOf(columns[i], found[c[i]]);
      for (let i = 0; i < titles.length; i++) entry.titles[titles[i][0]] = found[t[i]];
      return entry;
    },
  ];
}

/** Runs a read. A value that only the database could tell was wrong is the caller's fault, not the site's. */
export async function asking<T>({ model }: Shape, read: Promise<T>): Promise<T> {
  try {
    return await read;
  } catch (cause) {
    const refusal = model.db.dialect.refusal(cause);
    if (refusal?.reason !== "value") throw cause;
    throw new Problem(400, `A value in this address cannot be used: ${refusal.message}.`, { cause });
  }
}

export async function select(from: Reading, selection: Selection): Promise<Entry[]> {
  const [query, toEntry] = statement(from, selection);
  const entries = (await asking(from.shape, from.shape.model.db.query(query, { prepare: selection.prepare }))).map(
    toEntry,
  );
  for (const { name, renderer } of from.reader ? from.columns : []) {
    const values = renderer.titles ? entries.flatMap(({ row }) => (row[name] === null ? [] : String(row[name]))) : [];
    const titles = values.length ? await renderer.titles?.(values, from.reader as X) : undefined;
    if (titles) for (const entry of entries) entry.titles[name] = titles.get(String(entry.row[name]));
  }
  return entries;
}

/** Every row that matches, up to the query's limit if it has one. */
export async function readAll(x: X, shape: Shape, query: Query, titled = false, where: Sql[] = []): Promise<Entry[]> {
  const from = await reading(x, shape, query, titled);
  const { terms } = await orderOf(x, shape, from.columns, from, query.order);
  return select(from, { where, terms, limit: query.limit });
}

export async function readOne(x: X, shape: Shape, key: Key, titled = false): Promise<Entry | undefined> {
  const texts = await toStored(shape.model.key, toArray(key));
  if (!texts) return undefined;
  const selection = { where: [among(keySql(shape.model), [texts])], limit: 1, prepare: true };
  const [entry] = await select(await reading(x, shape, {}, titled), selection).catch((error) => {
    if (error instanceof Problem && error.status === 400) return [];
    throw error;
  });
  return entry;
}
