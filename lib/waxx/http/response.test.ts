import { readFile, rm } from "node:fs/promises";
import { Readable } from "node:stream";
import { afterAll, expect, test } from "vitest";
import { createApp, html, Problem, type X } from "#waxx";
import { scratchFolder } from "../test/scratch.ts";
import { visit } from "../test/standalone.ts";

const root = scratchFolder({
  "views/users/show.eta": "<%= it.site %>|<%= it.who %>|<%= it.name %>",
  "views/broken.eta": "<%= it.no.such %>",
  "views/error.eta": "Sorry",
  "pages/note.txt": "Dear NAME",
  "secret.eta": "secret",
});
afterAll(() => rm(root, { recursive: true }));

function serving(handler: (x: X) => unknown, app = createApp({ root })) {
  app.get("*", handler);
  return visit(app);
}

const [HTML, JSON_TYPE] = ["text/html; charset=utf-8", "application/json; charset=utf-8"];
const type = (value: string) => ({ "content-type": value });

test.each<[string, (x: X) => unknown, number, string, Record<string, string | null>]>([
  ["send text", ({ res }) => res.send("<b>é</b>"), 200, "<b>é</b>", { ...type(HTML), "content-length": "9" }],
  ["send an object", ({ res }) => res.send({ a: 1 }), 200, '{"a":1}', type(JSON_TYPE)],
  ["send a status and text", ({ res }) => res.send(404, "Gone"), 404, "Gone", type(HTML)],
  ["send a status and an object", ({ res }) => res.send(500, { e: 1 }), 500, '{"e":1}', type(JSON_TYPE)],
  ["send a status", ({ res }) => res.send(200), 200, "OK", {}],
  ["send 204", ({ res }) => res.send(204), 204, "", { "content-length": null }],
  ["send bytes", ({ res }) => res.send(Buffer.from("ab")), 200, "ab", type("application/octet-stream")],
  ["send a stream", ({ res }) => res.send(Readable.from(["a", "b"])), 200, "ab", { "transfer-encoding": "chunked" }],
  ["json", ({ res }) => res.json("a"), 200, '"a"', type(JSON_TYPE)],
  ["json with a status", ({ res }) => res.json(500, [1]), 500, "[1]", {}],
  ["status alone", ({ res }) => res.status(202), 202, "", {}],
  [
    "set and get",
    ({ res }) => res.set("A", "1").set({ B: 2, ETag: "3" }).send(res.get("b")),
    200,
    "2",
    { a: "1", etag: "3" },
  ],
  ["type by ending", ({ res }) => res.type("html").send(Buffer.of()), 200, "", type(HTML)],
  ["type in full", ({ res }) => res.type("application/json").send("1"), 200, "1", type(JSON_TYPE)],
  ["redirect", ({ res }) => res.redirect("/foo/bar"), 302, "", { location: "/foo/bar" }],
  [
    "redirect with a status",
    ({ res }) => res.redirect(303, "https://example.com"),
    303,
    "",
    { location: "https://example.com" },
  ],
  [
    "location",
    ({ res }) => res.location("/é %20\r\nA: b").send(),
    200,
    "",
    { location: "/%C3%A9%20%20%0D%0AA:%20b", a: null },
  ],
  [
    "links",
    ({ res }) => res.links({ next: "/u?p=2" }).links({ last: "/u?p=>" }).send(),
    200,
    "",
    { link: '</u?p=2>; rel="next", </u?p=%3E>; rel="last"' },
  ],
  [
    "cookie",
    ({ res }) => res.cookie("a", "1;\r\né").send(),
    200,
    "",
    { "set-cookie": "a=1%3B%0D%0A%C3%A9; Path=/; HttpOnly; SameSite=Lax" },
  ],
  [
    "cookie with options",
    ({ res }) => res.cookie("a", "1", { domain: "example.com", expires: new Date(1e12), httpOnly: false }).send(),
    200,
    "",
    { "set-cookie": "a=1; Domain=example.com; Path=/; Expires=Sun, 09 Sep 2001 01:46:40 GMT; SameSite=Lax" },
  ],
  [
    "clearCookie",
    ({ res }) => res.clearCookie("a").send(),
    200,
    "",
    { "set-cookie": "a=; Path=/; Expires=Thu, 01 Jan 1970 00:00:00 GMT; HttpOnly; SameSite=Lax" },
  ],
  ["attachment", ({ res }) => res.attachment().send(), 200, "", { "content-disposition": "attachment" }],
  [
    "attachment with a name",
    ({ res }) => res.attachment("path/to/logo.png").send(),
    200,
    "",
    { "content-disposition": 'attachment; filename="logo.png"', ...type("image/png") },
  ],
  ["out escapes text", (x) => x.out("<", html`<i>${"&"}</i>`, 1, null), 200, "&lt;<i>&amp;</i>1", type(HTML)],
  ["out leaves plain text", (x) => x.res.type("text") && x.out("<"), 200, "<", {}],
])("%s", async (_name, handler, status, text, headers) => {
  const answer = await (await serving(handler)).get("/");
  expect(answer).toMatchObject({ status, text });
  for (const name in headers) expect(answer.headers.get(name)).toBe(headers[name]);
});

test.each(['a"\r\nX-Planted: 1.txt', "résumé.txt", "履歴書.txt", "a\\b;%41.txt"])(
  "the file name %j stays text",
  async (name) => {
    const answer = await (await serving((x) => x.res.attachment(name).send("é"))).get("/");
    const { parse } = await import("content-disposition");
    expect([answer.status, answer.headers.get("x-planted")]).toEqual([200, null]);
    expect(parse(answer.headers.get("content-disposition") ?? "").parameters.filename).toBe(name);
  },
);

test("text that a header cannot hold is a 400", async () => {
  const web = await serving((x) => x.res.set("X-Name", x.text("name")).send());
  for (const name of ["a%0D%0Ab:c", "%E5%B1%A5"]) expect((await web.get(`/?name=${name}`)).status).toBe(400);
});

test("jsonp", async () => {
  const app = createApp();
  const web = await serving((x) => (x.req.path === "/json" ? x.res.json({}) : x.res.jsonp(201, { a: "<" })), app);
  const answer = await web.get("/?callback=my.fn[0]");
  expect(answer).toMatchObject({ status: 201, text: 'my.fn[0]({"a":"\\u003c"});' });
  expect(answer.headers.get("content-type")).toContain("javascript");
  expect((await web.get("/")).json).toEqual({ a: "<" });
  expect((await web.get("/json?callback=f")).text).toBe("{}");
  for (const bad of ["alert(1)//", "a&callback=b", "a".repeat(101)])
    expect((await web.get(`/?callback=${bad}`)).status).toBe(400);
  app.set("jsonp callback name", "cb");
  expect((await web.get("/?cb=f")).text).toMatch(/^f\(/);
});

test.each([
  ["*/*", 200, "text/html"],
  ["text/plain", 200, "text/plain"],
  ["text/html;q=0.1, application/json", 200, "application/json"],
  ["image/png", 406, "text/html"],
])("format for Accept: %s", async (accept, status, type) => {
  const web = await serving(({ res }) =>
    res.format({ html: () => res.send("h"), "text/plain": async () => res.send("t"), json: () => res.send({}) }),
  );
  const answer = await web.get("/", { accept });
  expect([answer.status, answer.headers.get("content-type")?.split(";")[0], answer.headers.get("vary")]).toEqual([
    status,
    type,
    "Accept",
  ]);
});

test("render takes the app's locals, then the request's, then its own, and escapes them", async () => {
  const app = createApp({ root });
  Object.assign(app.locals, { site: "Site", who: "app", name: "app" });
  app.use((x) => Object.assign(x.res.locals, { who: "request", name: "request" }));
  app.get("/recover", (x) => x.res.render("broken", () => x.res.render("error")));
  const web = await serving((x) => x.res.render(x.text("view"), { name: "<Ada>" }), app);
  expect((await web.get("/?view=users/show")).text).toBe("Site|request|&lt;Ada&gt;");
  expect((await web.get("/recover")).text).toBe("Sorry");
  expect((await web.get("/?view=broken")).status).toBe(500);
  expect((await web.get("/?view=../secret")).status).toBe(404);
});

test("render with another engine and folder", async () => {
  const app = createApp({ root }).set("views", "pages").set("view engine", "txt");
  app.engine(".txt", async (file, { name }) => (await readFile(file, "utf8")).replace("NAME", String(name)));
  const web = await serving((x) => x.res.render(x.text("view"), { name: "Ada" }), app);
  for (const view of ["note", "note.txt"]) expect((await web.get(`/?view=${view}`)).text).toBe("Dear Ada");
});

test("write sends at once, and stops the handler when the reader leaves", async () => {
  const stopped = Promise.withResolvers<void>();
  const { url } = await serving(async (x) => {
    try {
      for (;;) await x.res.write("<", "a".repeat(10_000));
    } finally {
      stopped.resolve();
    }
  });
  const reader = (await fetch(url)).body?.getReader();
  expect(Buffer.from((await reader?.read())?.value ?? []).toString()).toMatch(/^&lt;a/);
  await reader?.cancel();
  await stopped.promise;
  expect((await fetch(url, { method: "HEAD" })).status).toBe(200);
});

test("a stream that fails gets an error page before its first chunk, and a cut connection after", async () => {
  async function* rows(late: boolean) {
    if (late) yield "row";
    throw new Problem(409, "It broke.");
  }
  const web = await serving((x) => x.res.attachment("a.csv").send(rows(x.req.path === "/late")));
  const early = await web.get("/early");
  expect([early.status, early.headers.get("content-disposition")]).toEqual([409, null]);
  await expect(web.get("/late")).rejects.toThrow();
});

test("a stream that is never sent is closed, and its failure does not end the process", async () => {
  const stream = new Readable({ read() {} });
  const web = await serving((x) => {
    x.res.send(stream);
    throw new Problem(409, "Changed my mind.");
  });
  expect((await web.get("/")).status).toBe(409);
  await expect.poll(() => stream.destroyed, { timeout: 20_000 }).toBe(true);
  expect(() => stream.emit("error", new Error("Late"))).not.toThrow();
});
