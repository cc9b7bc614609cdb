import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { cannotListen } from "../http/listen.ts";
import { refuseUnreadable } from "../http/unreadable.ts";
import type { ListenOptions } from "./create-app.ts";
import { pipeline } from "./pipeline.ts";
import type { Site } from "./site.ts";

export interface Serving {
  server: Server;
  close(): Promise<void>;
}

const LONGEST_DRAIN = 30_000;

export async function serve(site: Site, given: ListenOptions = {}): Promise<Serving> {
  const { port = site.config.server.port, host = site.config.server.host, ...tls } = given;
  const options = { headersTimeout: site.config.limits.headers, connectionsCheckingInterval: 500, ...tls };
  const handle = pipeline(site);
  const server: Server =
    tls.key || tls.pfx || tls.SNICallback
      ? (await import("node:https")).createServer(options, handle)
      : createServer(options, handle);
  server.on("clientError", (error, socket) => refuseUnreadable(error, socket, options.headersTimeout));
  await once(server.listen(port, host), "listening").catch((error) => {
    throw cannotListen(error, host, port);
  });
  return {
    server,
    async close() {
      const closed = once(server.close(), "close");
      const sweep = setInterval(() => server.closeIdleConnections(), 50);
      const deadline = setTimeout(() => server.closeAllConnections(), LONGEST_DRAIN);
      await closed;
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}
