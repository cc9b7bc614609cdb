import type { PgBoss } from "pg-boss";
import { callerFile } from "../base/caller.ts";
import { messageOf, mistake } from "../base/problem.ts";
import { suggest } from "../base/words.ts";
import type { Connection } from "../db/db.ts";
import { outgoing } from "../http/response.ts";
import type { X } from "../http/x.ts";
import { checkKeys } from "../model/model.ts";
import { failLoosely } from "./fail.ts";

export interface JobOptions {
  /** A cron expression in `site.timeZone`, for a job that also runs by the clock. */
  cron?: string;
  /** How often it is tried again when it throws, each time after twice the wait. The default of 12 spans hours. */
  retries?: number;
}

const declared = new Map<string, JobOptions & { run(x: X, data: never): unknown }>();

/**
 * Declares work that `x.job(name, data)` can queue. It survives a restart and is tried again when it throws, so it
 * should be safe to run twice.
 *
 *     job("invoice.send", (x, { id }: { id: number }) => sendInvoice(x, id));
 */
export function job<Data>(name: string, run: (x: X, data: Data) => unknown, options: JobOptions = {}): void {
  checkKeys(callerFile(), options, "job()", "cron retries");
  declared.set(name, { ...options, run });
}

export interface Jobs {
  add(x: X, name: string, data: object, at?: string): Promise<void>;
  /** Begins to run queued jobs in this process. */
  work(): Promise<void>;
  stop(): Promise<void>;
}

/** One queue holds every job, so that an idle site polls once however many kinds it has. */
const QUEUE = "waxx";

const TIME = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::[\d.]+)?(Z|[+-]\d\d:\d\d)?)?$/;

/** The moment after a time. The database reads it, so without an offset it is in the site's zone, not the process's. */
async function momentAfter(x: X, at: string): Promise<Date> {
  const [{ due }] = await x.db.app.exec<{ due: string }>("select $1::timestamptz as due", [at]);
  return new Date(Date.parse(due) + 1);
}

export function jobs(url: string, context: () => X): Jobs {
  let started: Promise<PgBoss> | undefined;
  let worker: Promise<string> | undefined;

  async function start(): Promise<PgBoss> {
    const { PgBoss } = await import("pg-boss");
    const boss = new PgBoss({
      connectionString: url,
      max: 2,
      superviseIntervalSeconds: 10,
      monitorIntervalSeconds: 10,
    });
    // It tries again by itself, and a database that is down is reported by the requests that meet it.
    boss.on("error", () => {});
    await boss.start();
    await boss.createQueue(QUEUE, {
      retryDelay: 2,
      retryBackoff: true,
      retryDelayMax: 3600,
      heartbeatSeconds: 10,
      deleteAfterSeconds: 86_400,
    });
    return boss;
  }

  function ready(): Promise<PgBoss> {
    started ??= start().catch((error) => {
      started = undefined;
      throw error;
    });
    return started;
  }

  /** Has the worker look for a job now, rather than at its next poll. */
  function wake(): void {
    worker?.then(async (id) => (await ready()).notifyWorker(id)).catch(() => {});
  }

  async function run({ name, data }: { name: string; data: never }): Promise<void> {
    const x = Object.assign(context(), { app: "job", act: name });
    try {
      await (declared.get(name) ?? unknownJob(name)).run(x, data);
    } catch (error) {
      x.req.url = `/job/${name}`;
      await failLoosely(x, error);
      throw error;
    }
  }

  function unknownJob(name: string): never {
    throw mistake(`No job is named "${name}".${suggest(name, [...declared.keys()])}`);
  }

  return {
    add(x, name, data, at) {
      const { retries = 12 } = declared.get(name) ?? unknownJob(name);
      if (at !== undefined && !(TIME.test(at) && Number.isFinite(Date.parse(at))))
        throw mistake(`The job "${name}" cannot be queued at "${at}". Give a time such as 2030-03-01T14:30.`);
      const db = x.db.app as Connection;
      const send = async (): Promise<void> => {
        const through = {
          executeSql: async (text: string, values?: unknown[]) => ({ rows: await db.exec(text, values) }),
        };
        await (await ready()).send(
          QUEUE,
          { name, data },
          { db: through, retryLimit: retries, startAfter: at && (await momentAfter(x, at)) },
        );
        if ("loose" in x) wake();
        else x.res.raw.off("close", wake).once("close", wake);
      };
      // In a transaction the job stands or falls with it. Otherwise it is stored just before the answer goes.
      if (db.current() || "loose" in x || x.res.raw.headersSent) return send();
      outgoing(x).before.push(() => x.res.raw.statusCode < 400 && send());
      return Promise.resolve();
    },
    async work() {
      const boss = await ready();
      worker ??= boss.work<{ name: string; data: never }>(QUEUE, { pollingIntervalSeconds: 1 }, ([{ data }]) =>
        run(data).finally(wake),
      );
      await worker;
      const tz = context().config.site.timeZone;
      for (const { key } of await boss.getSchedules(QUEUE))
        if (!declared.get(key)?.cron) await boss.unschedule(QUEUE, key);
      const schedule = (name: string, cron: string): Promise<void> =>
        boss.schedule(QUEUE, cron, { name, data: {} }, { key: name, tz }).catch((error) => {
          throw mistake(`The job "${name}" cannot be scheduled with the cron "${cron}": ${messageOf(error)}`, error);
        });
      await Promise.all([...declared].map(([name, { cron }]) => cron && schedule(name, cron)));
    },
    stop: async () => (await started?.catch(() => {}))?.stop({ timeout: 10_000 }),
  };
}
