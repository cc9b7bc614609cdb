import { Problem } from "../base/problem.ts";
import type { X } from "../http/x.ts";
import { readCookie } from "./cookies.ts";

/** Refuses a write that another site made a browser send. docs/security.md gives the reasoning. */
export function checkCrossSite(x: X): void {
  const { req, config } = x;
  const { origin, "sec-fetch-site": site } = req.headers;
  if (origin && config.security.origins.includes(origin)) return;
  if (site) {
    if (site === "same-origin" || site === "none") return;
  } else if (origin) {
    if (origin === req.origin || origin === config.site.url) return;
    if (origin.replace("https:", "http:") === req.origin || req.headers["x-forwarded-for"])
      throw new Problem(
        403,
        `This request came from ${origin}, but the site sees itself as ${req.origin}, so it was refused. Behind a proxy, set site.url and server.proxies.`,
      );
  } else {
    if (!readCookie(x, "session") || req.is("application/json")) return;
    throw new Problem(403, "A signed-in write needs an Origin header, or Content-Type: application/json.");
  }
  throw new Problem(403, "This request came from another site, so it was refused.");
}
