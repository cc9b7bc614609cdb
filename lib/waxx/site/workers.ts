import cluster, { type Worker } from "node:cluster";
import { join } from "node:path";
import type { Config } from "../base/config.ts";
import { mistake } from "../base/problem.ts";
import type { Order, Reply } from "./worker.ts";

const ended = (worker: Worker): Promise<unknown> =>
  new Promise((resolve) => (worker.isDead() ? resolve(0) : worker.once("exit", resolve)));

const tell = (worker: Worker, order: Order): unknown => worker.isConnected() && worker.send(order, () => {});

/** Keeps the worker processes. This process holds the port, so it stays open while they are replaced. */
export function workers(say: (text: string) => void) {
  cluster.setupPrimary({ exec: join(import.meta.dirname, "worker.ts"), args: [] });
  const serving = new Set<Worker>();
  let port = 0;
  let stopping = false;

  function fork(config: Config): Promise<Worker> {
    const worker = cluster.fork({ WAXX_WORKER: JSON.stringify(config) });
    worker.on("error", () => {});
    worker.once("exit", (code, signal) => {
      if (!serving.delete(worker) || stopping) return;
      say(`A worker ended (${signal ?? `status ${code}`}). Starting another.`);
      replace(config);
    });
    return new Promise((resolve, reject) => {
      worker.once("exit", (code, signal) =>
        reject(mistake(`The site ended while it was starting (${signal ?? `status ${code}`}).`)),
      );
      worker.on("message", (reply: Reply) => {
        if ("failure" in reply) return reject(mistake(reply.failure));
        port = reply.port;
        resolve(worker);
      });
    });
  }

  function replace(config: Config): void {
    if (stopping || serving.size >= config.server.workers) return;
    fork(config).then(
      (worker) => (serving.size < config.server.workers ? serving.add(worker) : tell(worker, "stop")),
      (error) => {
        if (!stopping) say(error.message);
        setTimeout(replace, 2000, config).unref();
      },
    );
  }

  return {
    /** Starts a new set, then lets the old one finish its requests. If the new set cannot start, the old one stays. */
    async load(config: Config): Promise<number> {
      const results = await Promise.allSettled(Array.from({ length: config.server.workers }, () => fork(config)));
      const fresh = results.flatMap((result) => (result.status === "fulfilled" ? result.value : []));
      const failed = results.find((result) => result.status === "rejected");
      for (const worker of failed ? fresh : serving) {
        serving.delete(worker);
        tell(worker, "stop");
      }
      if (failed) throw failed.reason;
      for (const worker of fresh) serving.add(worker);
      return port;
    },
    /** Runs the site's `started` function, in one worker. */
    announce: (): unknown => tell([...serving][0], "announce"),
    pids: (): number[] => [...serving].map((worker) => worker.process.pid ?? 0),
    async stop(): Promise<void> {
      stopping = true;
      const all = Object.values(cluster.workers ?? {}) as Worker[];
      for (const worker of all) worker.process.kill("SIGTERM");
      await Promise.all(all.map(ended));
    },
  };
}
