// How a view's column strings become the type of its rows. Nothing here exists when the code runs.
import type { Rule } from "../auth/acl.ts";
import type { Sql } from "../db/sql.ts";
import type { FieldOptions, Renderers } from "../field/field.ts";

/** Each table by name. An app adds its own beside `table(…)`. */
// biome-ignore lint/suspicious/noEmptyInterface: it is filled in by declaration merging
export interface Tables {}

/** A column that SQL works out. It may use the table and its relations by name. */
export interface Computed extends Pick<FieldOptions, "renderer" | "label" | "help" | "options"> {
  name: string;
  /** Only a view with its own `get` can leave this out. */
  sql?: string | Sql;
  acl?: { read?: Rule };
}

export type FieldsOf<T> = T extends keyof Tables ? (Tables[T] extends { fields: infer F } ? F : never) : never;

type Trim<S> = S extends ` ${infer Rest}` | `${infer Rest} ` ? Trim<Rest> : S;

/** A field's value: its renderer's type, or null unless the field is required or a key. */
type Value<F> =
  | (F extends { renderer: infer R extends keyof Renderers }
      ? Renderers[R]
      : F extends { is: unknown } | { pkey: true }
        ? Renderers["id"]
        : string)
  | (F extends { required: true } | { pkey: true } ? never : null);

export type TableRow<F> = { -readonly [K in keyof F]: Value<F[K]> };

/** A table's relations, read from each `is: "name:table.field+"`. */
type Joins<T> = FieldsOf<T>[keyof FieldsOf<T>] extends infer F ? (F extends { is: infer I } ? Join<I> : never) : never;
type Join<I> = I extends readonly (infer One)[]
  ? Join<One>
  : I extends `${infer Name}:${infer Table}.${infer Field}`
    ? { name: Trim<Name>; table: Trim<Table>; left: Field extends `${string}+` ? null : never }
    : never;

export type RelationName<T> =
  Joins<T> extends infer J ? (J extends { name: infer Name extends string } ? Name : never) : never;

/** The relation of this name, on the table or else on one up to two joins away. `left` is null past a left join. */
type Reach<T, Name, Left = never, Hops extends 1[] = []> = [Extract<Joins<T>, { name: Name }>] extends [never]
  ? Hops extends [1, 1]
    ? never
    : Joins<T> extends infer J
      ? J extends { table: infer Next; left: infer L }
        ? Reach<Next, Name, Left | L, [...Hops, 1]>
        : never
      : never
  : Extract<Joins<T>, { name: Name }> extends { table: infer Next; left: infer L }
    ? { table: Next; left: Left | L }
    : never;

/** The declaration at "field" or "relation.field", or never if there is none. */
type At<T, Path, Left = never> = Path extends `${infer Name}.${infer Rest}`
  ? Reach<T, Name, Left> extends infer J
    ? J extends { table: infer Next; left: infer L }
      ? At<Next, Rest, L>
      : never
    : never
  : Path extends keyof FieldsOf<T>
    ? { field: FieldsOf<T>[Path]; value: Value<FieldsOf<T>[Path]> | Left }
    : never;

type Lookup<T, C> = At<T, C extends `${string}:${infer Path}` ? Trim<Path> : C>;
type Last<Path> = Path extends `${string}.${infer Rest}` ? Last<Rest> : Path;

export type ColumnName<C> = string &
  (C extends { name: infer Name } ? Name : C extends `${infer Alias}:${string}` ? Trim<Alias> : Last<C>);

/** The columns as given, with each wrong one replaced by a sentence, which is what the compiler then shows. */
export type Checked<T, Has> = {
  [I in keyof Has]: Has[I] extends string
    ? [Lookup<T, Has[I]>] extends [never]
      ? `${Has[I]} is not a field or relation of ${T & string}`
      : Has[I]
    : Has[I];
};

export type ViewRow<T, C> = {
  [One in C as One extends string
    ? Lookup<T, One>["field"] extends { renderer: "password" }
      ? never
      : ColumnName<One>
    : ColumnName<One>]: One extends string ? Lookup<T, One>["value"] : Value<One>;
} & {};
