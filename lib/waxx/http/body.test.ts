import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { createApp, runs } from "#waxx";
import { testSite } from "#waxx/test";
import { rawRequest, sendRaw } from "../test/standalone.ts";

const app = createApp({ not_found: (x) => decodeURI(x.req.path) });
app.post("/raw", (x) => x.res.send(x.req.body));
const echo = runs({
  body: {
    post: (x) =>
      x.res.json({
        post: x.req.post,
        files: x.req.files.map(({ field, name, size, path }) => [field, name, size, readFileSync(path, "utf8")]),
      }),
  },
  name: { post: (x) => x.res.json(x.text("name")) },
});
const limits = { body: 1024, fields: 5, jsonDepth: 3, upload: 2048, files: 2 };
const site = await testSite({ app, apps: { echo }, config: { limits } });
afterAll(site.close);
const guest = await site.as("guest");

type Body = [type: string | undefined, body: RequestInit["body"]];
const form = (text: string | Uint8Array<ArrayBuffer>): Body => ["application/x-www-form-urlencoded", text];
const json = (text: string | Uint8Array<ArrayBuffer>): Body => ["application/json", text];
const chunked = (text: string): Body => [form("")[0], new Blob([text]).stream()];
const part = (text: string): Body => [
  "multipart/form-data; boundary=b",
  Buffer.from(`--b\r\nContent-Disposition: form-data; ${text}`, "latin1"),
];
function multipart(...parts: [string, string | File][]): Body {
  const data = new FormData();
  for (const [name, value] of parts) data.append(name, value);
  return [undefined, data];
}
const post = ([type, body]: Body, path = "/echo/body.json") =>
  guest.fetch(path, { method: "POST", body, duplex: "half", headers: type ? { "content-type": type } : {} });
const a = (length: number): string => "a".repeat(length);
const pairs = (count: number) => Array.from({ length: count }, (_, i): [string, string] => [`f${i}`, "1"]);
const files = (count: number, size: number) =>
  Array.from({ length: count }, (): [string, File] => ["f", new File([a(size)], "a.txt")]);

test.each<[string, Body, string]>([
  ["a form", form("a=1+2&a=%C3%A9&b=100%&c"), '{"a":["1 2","é"],"b":"100%","c":""}'],
  ["a form with awkward names", form("__proto__=1&constructor=2"), '{"__proto__":"1","constructor":"2"}'],
  [
    "JSON, with every digit",
    json('{"n":9007199254740993,"o":{"a":[null]}}'),
    '{"n":9007199254740993,"o":{"a":[null]}}',
  ],
  ["JSON after a byte-order mark", json('\uFEFF{"a":1}'), '{"a":1}'],
  ["JSON that is no object", json("[1]"), "{}"],
  ["an empty body", json(""), "{}"],
  ["a multipart form", multipart(["é", "ü"], ["é", "\uFFFD"], ["f", new File([], "")]), '{"é":["ü","\uFFFD"]}'],
])("%s", async (_name, body, expected) => expect((await post(body)).text).toBe(`{"post":${expected},"files":[]}`));

test("a webhook has the body's very bytes", async () => {
  expect((await post(json('{ "a" : 1 }'), "/raw")).text).toBe('{ "a" : 1 }');
});

test("an upload is on disk while the request lasts", async () => {
  const answer = await post(multipart(["f", new File(["hello"], "../résumé.txt")]));
  expect(answer.json).toEqual({ post: {}, files: [["f", "résumé.txt", 5, "hello"]] });
  await expect.poll(() => readdirSync(join(site.x.config.site.private, "tmp")), { timeout: 20_000 }).toEqual([]);
});

test.each<[string, string, number, number, (size: number) => Body]>([
  ["body", "a form", 1024, 413, (size) => form(a(size))],
  ["body", "a chunked form", 1024, 413, (size) => chunked(a(size))],
  ["body", "JSON", 1024, 413, (size) => json(`"${a(size - 2)}"`)],
  ["body", "a multipart form", 1024, 413, (size) => multipart(["a", a(size - 1)])],
  ["fields", "a form", 5, 413, (count) => form(String(new URLSearchParams(pairs(count))))],
  ["fields", "JSON", 5, 413, (count) => json(JSON.stringify(Object.fromEntries(pairs(count))))],
  ["fields", "a multipart form", 5, 413, (count) => multipart(...pairs(count))],
  ["jsonDepth", "JSON", 3, 400, (depth) => json(`${"[".repeat(depth)}"[[["${"]".repeat(depth)}`)],
  ["upload", "a file", 2048, 413, (size) => multipart(...files(1, size))],
  ["files", "an upload", 2, 413, (count) => multipart(...files(count, 1))],
])("both sides of limits.%s in %s", async (limit, _kind, most, status, body) => {
  expect((await post(body(most))).status).toBe(200);
  expect((await post(body(most + 1))).json).toMatchObject({
    status,
    detail: expect.stringContaining(`(limits.${limit})`),
  });
});

test("an upload far past the limit is answered, and leaves no file", async () => {
  expect((await post(multipart(...files(2, 3_000_000)))).status).toBe(413);
  await expect.poll(() => readdirSync(join(site.x.config.site.private, "tmp")), { timeout: 20_000 }).toEqual([]);
});

test.each<[string, Body]>([
  ["not valid JSON", json("{")],
  ["not valid UTF-8", json(Uint8Array.of(0x22, 0xe9, 0x22))],
  ["NUL", json('{"a":"\\u0000"}')],
  ["surrogate", json('{"\\ud800":1}')],
  ["not valid UTF-8", form("a=%E9")],
  ["NUL", form("a=%00")],
  ["_method must be", form("_method=get")],
  ["must be one value", form("name=a&name=b")],
  ["must be one value", json('{"name":{}}')],
  ["NUL", multipart(["a", "\0"])],
  ["cannot be read", ["multipart/form-data", "no boundary"]],
  ["cannot be read", part('name="f"; filename="a"\r\n\r\ncut short')],
  ["cannot be read", part('name="a"\r\nContent-Type: text/plain; charset=martian\r\n\r\nx\r\n--b--')],
  ["not valid UTF-8", part('name="a"\r\n\r\ncaf\xe9\r\n--b--')],
])("bad input is a 400 that says %j", async (cause, body) => {
  expect((await post(body, "/echo/name.json")).json).toMatchObject({
    status: 400,
    detail: expect.stringContaining(cause),
  });
});

test.each([
  ["GET /%ff", 400],
  ["POST /a/%ff", 400],
  ["POST /a/%zz", 404],
  ["GET /echo/%00", 400],
  ["POST /echo/name?name=%ff", 400],
  ["GET //", 404],
  ["OPTIONS *", 404],
  ["PROPFIND /echo/body", 405],
  ["NONSENSE /", 400],
])("%s is %i", async (line, status) => expect((await rawRequest(site.url, line)).status).toBe(status));

test("headers that are too large, or too slow, are told the limit", async () => {
  expect(await rawRequest(site.url, `GET /${a(17_000)}`)).toEqual({
    status: 431,
    text: expect.stringContaining("16 KB"),
  });
  const hasty = await testSite({ app, config: { limits: { headers: 50 } } });
  const answer = await sendRaw(hasty.url, "GET / HTTP/1.1\r\n").finally(hasty.close);
  expect(answer).toMatch(/^HTTP\/1.1 408 .*0.05 s.*\(limits.headers\)/s);
});
