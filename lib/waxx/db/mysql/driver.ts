import type { FieldPacket, PoolConnection } from "mysql2/promise";
import type { Config } from "../../base/config.ts";
import { mistake } from "../../base/problem.ts";
import type { Driver, Row } from "../db.ts";
import { failed } from "../dialect.ts";
import { hex, positional } from "../portable.ts";
import { typeOf } from "./catalog.ts";
import { mysql } from "./dialect.ts";

const QUOTED = /'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"|`[^`]*`|(?:#|--(?=\s))[^\n]*|\/\*.*?\*\//gs;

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
