import { createHash } from "node:crypto";
import pg from "pg";
import type { Config } from "../../base/config.ts";
import { codeOf, mistake } from "../../base/problem.ts";
import type { Driver, QueryOptions, Row } from "../db.ts";
import { failed } from "../dialect.ts";
import { postgres } from "./dialect.ts";
import { expressLane } from "./express.ts";
import { decoderOf } from "./values.ts";

const MOST_PREPARED = 500;
const DECODED = { getTypeParser: decoderOf } as pg.CustomTypesConfig;
const STORED = { getTypeParser: () => String } as unknown as pg.CustomTypesConfig;

export function postgresDriver(url: string, settings: Config["databases"][string], config: Config): Driver {
  const address = { connectionString: url, connectionTimeoutMillis: 10_000, keepAlive: true };
  async function setUp(client: pg.ClientBase): Promise<void> {
    // A lost connection fails the query that uses it. Unheard, it would also end the process.
    client.on("error", () => {});
    await client.query(
      `select set_config('TimeZone', $1, false), set_config('DateStyle', 'ISO', false),
        set_config('bytea_output', 'hex', false), set_config('statement_timeout', $2, false)`,
      [config.site.timeZone, config.limits.statement],
    );
  }
  const pool = new pg.Pool({ ...address, max: settings.pool, idleTimeoutMillis: 60_000, onConnect: setUp });
  const [row, page] = [0, 1].map(() => expressLane({ ...address, types: DECODED }, setUp));
  const lanes = { row, page };
  pool.on("error", () => {});

  const names = new Map<string, string>();
  let generation = 0;
  function nameOf(text: string): string | undefined {
    if (!names.has(text) && names.size < MOST_PREPARED)
      names.set(text, `${generation}_${createHash("sha1").update(text).digest("hex")}`);
    return names.get(text);
  }

  const runOn = (target: pg.Pool | pg.PoolClient) =>
    async function run(text: string, values: readonly unknown[], options: QueryOptions = {}): Promise<Row[]> {
      // A named statement that has gone stale is run again, which a transaction would not allow.
      const name = options.prepare && target === pool && !settings.pooler ? nameOf(text) : undefined;
      try {
        const types = options.stored ? STORED : DECODED;
        const query = { text, ...(options.arrays && { rowMode: "array" }) };
        const answer = await ((name && options.lane && lanes[options.lane].query(name, query, values as unknown[])) ||
          target.query({ ...query, values: values as unknown[], name, types }));
        const result: pg.QueryResult = Array.isArray(answer) ? answer.at(-1) : answer;
        if (text === "commit" && result.command === "ROLLBACK")
          throw mistake("A statement failed inside the transaction and its error was caught, so nothing was saved.");
        return result.rows;
      } catch (error) {
        if (!name || !/^(0A000|26000|42P05)$/.test(codeOf(error))) return failed(error as Error);
        // A migration changed a column's type under a prepared statement, or a pooler sent it to another connection.
        if (codeOf(error) !== "0A000" && !settings.pooler) {
          settings.pooler = true;
          console.error(
            "The database is behind a pooler such as PgBouncer. Set pooler: true for it under databases in config.yaml.",
          );
        }
        generation++;
        names.clear();
        return run(text, values, { ...options, prepare: false });
      }
    };

  return {
    dialect: postgres,
    run: runOn(pool),
    async reserve() {
      const client = await pool.connect().catch(failed);
      return { run: runOn(client), release: (broken) => client.release(broken) };
    },
    close: async () => void (await Promise.all([pool.end(), row.close(), page.close()])),
  };
}
