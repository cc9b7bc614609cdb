import { parseSetCookie } from "cookie";

export interface Answer {
  status: number;
  headers: Headers;
  text: string;
  bytes: Buffer;
  /** The body as JSON. */
  readonly json: unknown;
}

type Send = (path: string, json?: unknown, headers?: Record<string, string>) => Promise<Answer>;

/** One visitor, with their own cookies. Redirects are not followed. */
export interface Client extends Record<"post" | "put" | "patch" | "delete", Send> {
  /** Who they are, unless they are a guest. */
  usr?: { id: number; name: string };
  cookies: Map<string, string>;
  get(path: string, headers?: Record<string, string>): Promise<Answer>;
  /** Posts a form as a browser on the site would. */
  form(
    path: string,
    fields?: Record<string, string | string[]> | FormData,
    headers?: Record<string, string>,
  ): Promise<Answer>;
  fetch(path: string, init?: RequestInit): Promise<Answer>;
}

export function client(url: string): Client {
  const cookies = new Map<string, string>();

  async function request(path: string, init: RequestInit = {}): Promise<Answer> {
    const headers = new Headers(init.headers);
    if (cookies.size && !headers.has("cookie"))
      headers.set("cookie", [...cookies].map((pair) => pair.join("=")).join("; "));
    const response = await fetch(url + path, { redirect: "manual", ...init, headers });
    for (const { name, value } of response.headers
      .getSetCookie()
      .map((line) => parseSetCookie(line, { decode: String }))) {
      if (value) cookies.set(name, value);
      else cookies.delete(name);
    }
    const bytes = Buffer.from(await response.arrayBuffer());
    const text = bytes.toString();
    return Object.defineProperty({ status: response.status, headers: response.headers, text, bytes }, "json", {
      get: () => JSON.parse(text),
    }) as Answer;
  }

  const send =
    (method: string): Send =>
    (path, json, headers) =>
      request(path, {
        method,
        body: JSON.stringify(json),
        headers: { origin: url, ...(json !== undefined && { "content-type": "application/json" }), ...headers },
      });

  return {
    cookies,
    fetch: request,
    get: (path, headers) => request(path, { headers }),
    post: send("POST"),
    put: send("PUT"),
    patch: send("PATCH"),
    delete: send("DELETE"),
    form(path, fields = {}, headers) {
      const pairs = Object.entries(fields).flatMap(([name, values]) =>
        [values].flat().map((value): [string, string] => [name, value]),
      );
      return request(path, {
        method: "POST",
        body: fields instanceof FormData ? fields : new URLSearchParams(pairs),
        headers: { origin: url, ...headers },
      });
    },
  };
}
