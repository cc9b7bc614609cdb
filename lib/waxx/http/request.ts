import { randomBytes } from "node:crypto";
import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { parseCookie } from "cookie";
import { lookup } from "mime-types";
import Negotiator from "negotiator";
import proxyAddr from "proxy-addr";
import { type Fields, parseFields } from "./form.ts";

/** An uploaded file. It is removed when the request ends, so move or copy one that is to be kept. */
export interface Upload {
  /** The name of the form's input. */
  field: string;
  /** The file's name and type as the sender gave them. Trust neither. */
  name: string;
  type: string;
  size: number;
  path: string;
}

export interface Req {
  raw: IncomingMessage;
  /** Names the request in the log, in an error's reference and in the X-Request-Id header. */
  id: string;
  /** The path and query. Middleware may rewrite it. */
  url: string;
  readonly originalUrl: string;
  /** The path, still percent-encoded. */
  readonly path: string;
  /** The query's values. */
  readonly get: Fields;
  /** The same as `get`. */
  readonly query: Fields;
  /** The values of a form, or of a JSON object. */
  post: Record<string, unknown>;
  /** A JSON body of any shape. */
  json: unknown;
  /** The body's bytes, such as a webhook's signature covers. Empty for an upload. */
  body: Buffer;
  files: Upload[];
  /** What the route's path matched. */
  matched: Record<string, string>;
  /** The query, the body and what the path matched. The later wins. */
  readonly params: Record<string, unknown>;
  headers: IncomingHttpHeaders;
  readonly cookies: Record<string, string | undefined>;
  /** The same object as `x.res.locals`. */
  locals: Record<string, unknown>;
  readonly ip: string;
  /** The host's name without its port. */
  readonly host: string;
  /** Scheme, host and port, as the browser sees them. */
  readonly origin: string;
  readonly protocol: "http" | "https";
  readonly secure: boolean;
  readonly subdomains: string[];
  readonly xhr: boolean;
  param(name: string): unknown;
  header(name: string): string | undefined;
  /** The one of these types, such as "json" or "text/html", that the client likes best, if it takes any. */
  accepts(...types: (string | string[])[]): string | undefined;
  /** Whether the body has this type: "json", "text/html" or "image/*". */
  is(type: string): boolean;
}

export type Trust = (address: string, hop: number) => boolean;

interface Inner extends Req {
  trust: Trust;
  parsed?: { url: string; path: string; get?: Fields };
  jar?: Req["cookies"];
  forwarded(name: string): string | undefined;
  authority(): string;
  parts(): NonNullable<Inner["parsed"]>;
}

const ALIASES: Record<string, string> = { urlencoded: "application/x-www-form-urlencoded", multipart: "multipart/*" };

export const mediaType = (type: string): string =>
  type.includes("/") ? type : (ALIASES[type] ?? (lookup(type) || "application/octet-stream"));

// "%61" is "a". With one spelling for each path, middleware cannot be passed by with another.
const plain = (path: string): string =>
  path.replace(/%([\da-f]{2})?/gi, (_escape, hex = "25") => {
    const char = String.fromCharCode(Number.parseInt(hex, 16));
    return /[\w~-]/.test(char) ? char : `%${hex.toUpperCase()}`;
  });

const unmapped = (address: string): string => address.replace(/^::ffff:(?=\d+\.)/, "");

const methods: ThisType<Inner> & Partial<Inner> = {
  parts() {
    if (this.parsed?.url !== this.url) {
      const mark = this.url.indexOf("?");
      const path = mark < 0 ? this.url : this.url.slice(0, mark);
      this.parsed = { url: this.url, path: path.includes("%") ? plain(path) : path };
    }
    return this.parsed;
  },
  get path() {
    return this.parts().path;
  },
  get get() {
    const [parts, mark] = [this.parts(), this.url.indexOf("?")];
    parts.get ??= parseFields(mark < 0 ? "" : this.url.slice(mark + 1), "query", this.url.length);
    return parts.get;
  },
  get query() {
    return this.get;
  },
  get params() {
    return Object.assign(Object.create(null), this.get, this.post, this.matched);
  },
  get cookies() {
    this.jar ??= parseCookie(this.headers.cookie ?? "");
    return this.jar;
  },
  forwarded(name) {
    const trusted = this.headers[name] && this.trust(this.raw.socket.remoteAddress ?? "", 0);
    return trusted ? this.header(name)?.split(",")[0].trim() : undefined;
  },
  authority() {
    return (this.forwarded("x-forwarded-host") ?? this.headers.host ?? "localhost").toLowerCase();
  },
  get ip() {
    const { remoteAddress } = this.raw.socket;
    if (remoteAddress && !this.headers["x-forwarded-for"]) return unmapped(remoteAddress);
    const hops = remoteAddress ? proxyAddr.all(this.raw, this.trust) : [];
    // Some proxies add the client's port, and some write "unknown".
    const bare = hops.map((hop) => hop.replace(/^(?:([\d.]+)|\[(.+)\]):\d+$/, "$1$2"));
    return unmapped(bare.findLast((hop) => isIP(hop)) ?? "127.0.0.1");
  },
  get host() {
    return this.authority().replace(/:\d*$/, "");
  },
  get origin() {
    return `${this.protocol}://${this.authority()}`;
  },
  get protocol() {
    const scheme = this.forwarded("x-forwarded-proto") ?? ("encrypted" in this.raw.socket ? "https" : "http");
    return scheme.toLowerCase() === "https" ? "https" : "http";
  },
  get secure() {
    return this.protocol === "https";
  },
  get subdomains() {
    return isIP(this.host) || this.host.startsWith("[") ? [] : this.host.split(".").slice(0, -2).reverse();
  },
  get xhr() {
    return this.header("x-requested-with")?.toLowerCase() === "xmlhttprequest";
  },
  param(name) {
    if (Object.hasOwn(this.matched, name)) return this.matched[name];
    return Object.hasOwn(this.post, name) ? this.post[name] : this.get[name];
  },
  header(name) {
    return Object.hasOwn(this.headers, name.toLowerCase()) ? this.headers[name.toLowerCase()]?.toString() : undefined;
  },
  accepts(...lists) {
    const types = lists.flat();
    const full = types.map(mediaType);
    return types[full.indexOf(new Negotiator(this).mediaType(full) ?? "")];
  },
  is(type) {
    const actual = this.headers["content-type"]?.split(";")[0].trim().toLowerCase();
    if (!actual) return false;
    const parts = actual.split("/");
    return (
      mediaType(type)
        .split("/")
        .every((wanted, i) => wanted === "*" || wanted === parts[i]) ||
      (type === "json" && actual.endsWith("+json"))
    );
  },
};

const PROCESS = randomBytes(4).toString("hex");
let requests = 0;

const EMPTY = Buffer.alloc(0);

export function request(raw: IncomingMessage, trust: Trust, locals: Req["locals"]): Req {
  const req: Inner & { originalUrl: string } = Object.create(methods);
  req.raw = raw;
  req.id = PROCESS + (++requests).toString(36);
  req.trust = trust;
  req.url = req.originalUrl = (raw.url || "/").replace(/^https?:\/\/[^/?]*\/?/i, "/");
  req.headers = raw.headers;
  req.post = Object.create(null);
  req.body = EMPTY;
  req.files = [];
  req.matched = {};
  req.locals = locals;
  return req;
}
