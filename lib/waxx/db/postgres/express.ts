import pg from "pg";

/** How long it may go without an answer before new reads go by the pool instead. */
const HELD_UP = 50;

/**
 * One connection that takes short reads without waiting for each answer, which saves most of their cost under load.
 * Whatever is slow on it holds up those behind, so it is only for statements that read a few rows by an index. Unless it
 * is ready and moving, `query` gives undefined.
 */
export function expressLane(options: pg.ClientConfig, setUp: (client: pg.Client) => Promise<void>) {
  let client: pg.Client | undefined;
  let [ready, closed, retry, waiting, moved] = [false, false, 0, 0, 0];

  function open(): void {
    const fresh = new pg.Client({ ...options, pipeline: true } as pg.ClientConfig);
    const lost = (): void => {
      if (client !== fresh) return;
      [client, ready, retry] = [undefined, false, performance.now() + 1000];
      fresh.end().catch(() => {});
    };
    client = fresh.on("error", lost).on("end", lost);
    fresh
      .connect()
      .then(() => setUp(fresh))
      .then(() => (ready = client === fresh), lost);
  }

  return {
    query(name: string, config: pg.QueryConfig, values: unknown[]): Promise<pg.QueryResult> | undefined {
      const now = performance.now();
      if (!client && !closed && now > retry) open();
      if (!client || !ready || (waiting > 0 && now - moved > HELD_UP)) return undefined;
      if (waiting++ === 0) moved = now;
      // Requests that arrived together go to the database in one write.
      const { stream } = client.connection;
      if (!stream.writableCorked) {
        stream.cork();
        process.nextTick(() => stream.uncork());
      }
      return new Promise((resolve, reject) => {
        // pg copies its options slowly, one by one, so the name is added afterwards.
        const query = new pg.Query(config, values, (error, result) => {
          waiting--;
          moved = performance.now();
          return error ? reject(error) : resolve(result as pg.QueryResult);
        });
        client?.query(Object.assign(query, { name }));
      });
    },
    async close(): Promise<void> {
      closed = true;
      await client?.end();
    },
  };
}
