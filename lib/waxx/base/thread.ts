import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";

let turn: Promise<unknown> = Promise.resolve();

/**
 * Calls a module's default export in a thread of its own, one at a time. It is for libraries that work for seconds
 * without a pause, which would hold up every other request, and it gives their memory back afterwards.
 */
export function inThread<T>(module: URL, input: unknown): Promise<T> {
  const done = turn.then(
    () =>
      new Promise<T>((resolve, reject) => {
        new Worker(import.meta.filename, { workerData: { threaded: module.href, input }, execArgv: [] })
          .once("message", resolve)
          .once("error", reject)
          .once("exit", () => reject(new Error("The thread ended without an answer.")));
      }),
  );
  turn = done.catch(() => {});
  return done;
}

if (!isMainThread && workerData?.threaded)
  parentPort?.postMessage(await (await import(workerData.threaded)).default(workerData.input));
