import type { FieldPacket, PoolConnection } from "mysql2/promise";
import { parse as parseArray } from "postgres-array";
import type { Config } from "../base/config.ts";
import { codeOf, messageOf, mistake } from "../base/problem.ts";
import { columnOf, type DbColumn, type DbTable, type DbType, emptyTable, encoded, type Kind, link } from "./catalog.ts";
import type { Connection, Db, Driver, Row } from "./db.ts";
import { type Dialect, failed, failures, type Refusal, type Stored } from "./dialect.ts";
import { constantOf, hex, insertOne, portableType, positional } from "./portable.ts";
import { all, sql } from "./sql.ts";

const QUOTED = /'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"|`[^`]*`|(?:#|--(?=\s))[^\n]*|\/\*.*?\*\//gs;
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

function typeOf(type: string): DbType {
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

async function catalog(db: Db): Promise<DbTable[]> {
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

const mysql: Dialect = {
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

/** The types that the protocol numbers, as `typeOf` knows them. */
const WIRE: Record<number, string> = {
  1: "tinyint",
  2: "int",
  3: "int",
  9: "int",
  13: "int",
  4: "double",
  5: "double",
  7: "datetime",
  12: "datetime",
  16: "bit",
  245: "json",
};

function reader(
  { columnType = 0, columnLength, characterSet, extendedFormat }: FieldPacket & { extendedFormat?: string },
  stored?: boolean,
) {
  const flag = columnType === 16 && columnLength === 1;
  const bytes = !flag && characterSet === 63 && (columnType === 15 || columnType === 16 || columnType >= 249);
  const { decode } = typeOf(`${extendedFormat ?? WIRE[columnType] ?? "text"}(${columnLength})`);
  return (cell: Buffer | null): unknown => {
    const text = cell && (bytes ? hex(cell) : flag ? String(cell[0]) : cell.toString());
    return text === null || stored ? text : decode(text);
  };
}

export async function mysqlDriver(url: string, settings: Config["databases"][string], config: Config): Promise<Driver> {
  const { createPool } = await import("mysql2/promise").catch((error) => {
    throw mistake("A MySQL database needs the mysql2 package. Run: npm install mysql2", error);
  });
  const pool = createPool({
    uri: url.replace(/^mariadb:/, "mysql:"),
    connectionLimit: settings.pool,
    multipleStatements: true,
    charset: "utf8mb4",
  });
  const known = new WeakSet<object>();

  async function reserve() {
    const held: PoolConnection = await pool.getConnection().catch(failed);
    const run: Driver["run"] = async (text, values, { stored } = {}) => {
      const [query, given] = positional(text, values, QUOTED);
      const [results, described] = await held
        .query({ sql: query, typeCast: false, rowsAsArray: true }, given.length ? given : undefined)
        .catch(failed);
      // Several statements, or a procedure, give a list of results. The last that reads is the answer.
      const several = described?.some((item) => !item || Array.isArray(item));
      const [sets, lists] = (several ? [results, described] : [[results], [described]]) as [
        Buffer[][][],
        FieldPacket[][],
      ];
      const last = lists.findLastIndex(Boolean);
      if (last < 0) return [];
      const [rows, fields] = [sets[last], lists[last]];
      const readers = fields.map((field) => reader(field, stored));
      return rows.map((row): Row => Object.fromEntries(fields.map(({ name }, i) => [name, readers[i](row[i])])));
    };
    if (!known.has(held.connection)) {
      // Strict, so that nothing is cut to fit. It also turns off NO_BACKSLASH_ESCAPES, which would defeat the escaping.
      const limit = `/*M! , max_statement_time = ${config.limits.statement / 1000} */ /*!80000 , max_execution_time = ${config.limits.statement} */`;
      await run(
        `set sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO' ${limit}; set session transaction isolation level read committed`,
        [],
      ).catch((error) => {
        held.destroy();
        throw error;
      });
      known.add(held.connection);
    }
    return { run, release: (broken: boolean) => (broken ? held.destroy() : held.release()) };
  }

  return {
    dialect: mysql,
    reserve,
    run: (...args) => reserve().then(({ run, release }) => run(...args).finally(() => release(false))),
    close: () => pool.end(),
  };
}
