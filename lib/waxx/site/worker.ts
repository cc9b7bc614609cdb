// The process that answers requests. `waxx run` starts it, and starts another in its place to load new code.
import { enableCompileCache } from "node:module";
import type { AddressInfo } from "node:net";
import type { Config } from "../base/config.ts";
import { report } from "../base/problem.ts";

export type Order = "stop" | "announce";
export type Reply = { port: number } | { failure: string };

enableCompileCache();
const reply = (message: Reply): Promise<unknown> => new Promise((sent) => process.send?.(message, sent));

// Ctrl-C reaches every process in the terminal. The supervisor decides when this one stops.
process.on("SIGINT", () => {});
// A promise that a handler forgot to await is a fault, but no reason to drop everyone else's requests.
process.on("unhandledRejection", (error) => console.error("A promise failed and nothing was waiting for it:", error));

try {
  const config: Config = JSON.parse(process.env.WAXX_WORKER ?? "");
  delete process.env.WAXX_WORKER;
  const [{ openSite }, { serve }] = await Promise.all([import("./open.ts"), import("./serve.ts")]);
  const site = await openSite(config);
  const serving = await serve(site);
  config.server.port = (serving.server.address() as AddressInfo).port;

  let stopping: Promise<void> | undefined;
  const stop = (): void => {
    stopping ??= serving
      .close()
      .then(site.close)
      .then(() => process.exit());
  };
  process.on("SIGTERM", stop);
  process.on("message", (order: Order) => (order === "stop" ? stop() : site.settings.started?.(site.context())));
  await reply({ port: config.server.port });
  site.jobs.work().catch((error) => stopping ?? console.error(`Jobs cannot run: ${report(error)}`));
} catch (error) {
  await reply({ failure: report(error) });
  process.exit(1);
}
