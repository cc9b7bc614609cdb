import { passes } from "../auth/acl.ts";
import { shortPath } from "../base/caller.ts";
import { mistake } from "../base/problem.ts";
import { compile, isSql, type Sql, sql } from "../db/sql.ts";
import type { Field } from "../field/field.ts";
import type { X } from "../http/x.ts";
import { type Model, tableSql } from "./model.ts";
import { type Joins, joinNamed } from "./relation.ts";
import type { Column, Shape } from "./shape.ts";

/** The fields that this user's `acl.read` allows. To everyone else a field is not on the view at all. */
export async function permitted<F extends Field>(x: X, fields: F[], need: "read" | "write" = "read"): Promise<F[]> {
  if (!fields.some((field) => field.acl)) return fields;
  const allowed: F[] = [];
  for (const field of fields) {
    const { read = "public", write = "public" } = field.acl ?? {};
    if ((await passes(x, read)) && (need === "read" || (await passes(x, write)))) allowed.push(field);
  }
  return allowed;
}

export const readable = async <F extends Field>(x: X, fields: F[]): Promise<F[]> =>
  (await permitted(x, fields)).filter((field) => !field.renderer.secret);

/** The columns that this user may set. A key is set when its row is made, and stays. */
export async function writable(x: X, shape: Shape, action: "insert" | "update"): Promise<Column[]> {
  const open = ({ own, readonly }: Column): boolean =>
    !!own && !readonly && (action === "insert" || !shape.model.key.includes(own));
  return shape.writable ? permitted(x, shape.columns.filter(open), "write") : [];
}

/** The rows of a view that this user may see and touch, as the parts of a query. */
export interface Scope {
  from: Sql;
  /** Empty when every row is allowed. */
  where: Sql[];
  joins: Joins;
}

export function fromSql(model: Model, joins: Joins, source: Sql): Sql {
  const joined = [...joins.values()].map((join) => join.sql);
  return sql`${source} as ${sql.id(model.name)} ${sql.join(joined, " ")}`;
}

/** With `bare`, only what `where` needs is joined. `source` stands in for the table. */
export async function scopeOf(
  x: X,
  shape: Shape,
  { bare = false, source = tableSql(shape.model.dbTable) } = {},
): Promise<Scope> {
  const { model, file } = shape;
  const rule = shape.where && (await shape.where(x));
  if (rule !== undefined && !isSql(rule))
    throw mistake(`${shortPath(file)}: where must give sql\`…\`, or undefined to allow every row.`);
  // A rule may name a column of a joined table without saying which, so it keeps the view's joins.
  const joins: Joins = rule ? new Map(shape.joins) : bare ? new Map() : shape.joins;
  if (rule) {
    const used = new Set([...joins.values()].map((join) => join.relation.name));
    joinNamed(joins, model, compile(rule, model.db.dialect).text, used, file);
  }
  return { from: fromSql(model, joins, source), where: rule ? [rule] : [], joins };
}

/** Works something out once for a view that is the same for every user, and each time for one that is not. */
export function prepared<T>(shape: Shape, name: string, build: () => Promise<T>): Promise<T> {
  if (!shape.prepared) return build();
  if (!shape.prepared.has(name)) shape.prepared.set(name, build());
  return shape.prepared.get(name) as Promise<T>;
}
