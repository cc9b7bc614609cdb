import { parse as parseArray } from "postgres-array";
import { type DbColumn, type DbTable, type DbType, emptyTable, type Kind, link } from "../catalog.ts";
import type { Connection, Db } from "../db.ts";
import { constantOf, portableType } from "../portable.ts";
import { sql } from "../sql.ts";

const BITS: Record<string, bigint> = { tinyint: 8n, smallint: 16n, mediumint: 24n, int: 32n, bigint: 64n, year: 16n };
const KINDS: [RegExp, Kind][] = [
  [/^(tinyint|bit)\(1\)/, "boolean"],
  [/^(float|double)/, "float"],
  [/^(datetime|timestamp)/, "timestamp"],
  [/^date/, "date"],
  [/^time/, "time"],
  [/^json/, "json"],
  [/^uuid/, "uuid"],
  [/^(\w*blob|\w*binary|bit|geom|\w*(point|linestring|polygon))/, "binary"],
];

export function typeOf(type: string): DbType {
  const [base, first, second] = [type.split(/\W/, 1)[0], ...(type.match(/\d+/g) ?? []).map(Number)] as [
    string,
    number,
    number,
  ];
  const options = [...type.matchAll(/'((?:[^']|'')*)'/g)].map((found) => found[1].replaceAll("''", "'"));
  const kind = KINDS.find(([pattern]) => pattern.test(type))?.[1];
  if (kind) return { ...portableType(kind), scale: kind.startsWith("time") ? (first ?? 0) : undefined };
  if (base === "decimal") return { ...portableType("decimal"), precision: first, scale: second };
  if (base === "enum") return { ...portableType("enum"), options };
  if (base === "set") {
    const encode = (text: string): string => (text.startsWith("{") ? parseArray(text).join() : text);
    return {
      kind: "array",
      element: { ...portableType("enum"), options },
      decode: (text) => text.split(",").filter(Boolean),
      encode,
    };
  }
  if (!BITS[base])
    return {
      ...portableType(/char|text/.test(base) ? "text" : "other"),
      length: /char/.test(base) ? first : undefined,
    };
  const size = 2n ** BITS[base];
  const range: DbType["range"] = type.includes("unsigned") ? [0n, size - 1n] : [-size / 2n, size / 2n - 1n];
  return { ...portableType("integer"), range, ...(base === "bigint" && { decode: String }) };
}

export async function catalog(db: Db): Promise<DbTable[]> {
  const about = (view: string, columns: string, rest = ""): Promise<Record<string, string>[]> =>
    (db as Connection).stored(
      sql.raw(`select ${columns} from information_schema.${view} = database() ${rest}`),
    ) as never;
  const tables = new Map<string, DbTable>();
  for (const { db: schema, name, kind, note } of await about(
    "tables where table_schema",
    "table_schema db, table_name name, table_type kind, table_comment note",
    "order by 2",
  ))
    if (kind !== "SEQUENCE")
      tables.set(
        name,
        emptyTable({ schema, name, view: kind === "VIEW", comment: (kind !== "VIEW" && note) || undefined }),
      );
  // MariaDB's JSON is text with a rule. MySQL does not list rules by table, and has no need to.
  const rules = await about(
    "check_constraints where constraint_schema",
    "table_name owner, constraint_name name, check_clause rule",
  ).catch(() => []);
  const columns =
    "table_name owner, column_name name, column_type type, is_nullable nullable, column_default fallback, extra extra, column_comment note";
  for (const { owner, name, type, nullable, fallback, extra, note } of await about(
    "columns where table_schema",
    columns,
    "order by ordinal_position",
  )) {
    const json = rules.some((rule) => rule.owner === owner && rule.rule === `json_valid(\`${name}\`)`);
    const filled = (fallback !== null && fallback !== "NULL") || extra.includes("auto_increment");
    const generated = /(virtual|stored) generated/i.test(extra) ? "computed" : undefined;
    const column = {
      name,
      type,
      nullable: nullable === "YES",
      hasDefault: filled,
      constant: constantOf(fallback),
      generated,
      comment: note || undefined,
    };
    tables.get(owner)?.columns.push({ ...typeOf(json ? "json" : type), ...column } as DbColumn);
  }
  for (const { owner, name, rule } of rules) {
    const table = tables.get(owner);
    table?.constraints.push({
      name,
      rule: rule.replace(/\\./g, (escaped) => (escaped === "\\'" ? "''" : escaped)),
      columns: table.columns.map(({ name }) => name).filter((name) => rule.includes(`\`${name}\``)),
    });
  }
  const deletes = await about(
    "referential_constraints where constraint_schema",
    "table_name owner, constraint_name name, delete_rule rule",
  );
  const used =
    "table_name owner, constraint_name name, column_name own, if(referenced_table_schema = database(), referenced_table_name, referenced_table_schema) target, referenced_column_name theirs";
  const parts = await about("key_column_usage where table_schema", used, "order by ordinal_position");
  for (const group of Map.groupBy(parts, ({ owner, name, target }) => JSON.stringify([owner, name, target])).values()) {
    const [{ owner, name, target }] = group;
    const [from, to, columns] = [tables.get(owner) as DbTable, tables.get(target), group.map(({ own }) => own)];
    from.constraints.push({ name, columns });
    if (name === "PRIMARY") from.key = columns;
    if (!target) from.uniques.push(columns);
    const rule = deletes.find((one) => one.owner === owner && one.name === name)?.rule ?? "";
    if (to) link({ name, from, columns, to, toColumns: group.map(({ theirs }) => theirs) }, rule);
  }
  return [...tables.values()];
}
