import { rmSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { type Acl, createApp, runs, sql, type X } from "#waxx";
import { testSite } from "#waxx/test";
import { scratchFolder } from "../test/scratch.ts";
import { rawRequest } from "../test/standalone.ts";

const where = (x: X): void => x.res.json(`${x.app} ${x.act} [${x.args.join("|")}] ${x.ext}`);
const meth = (x: X): void => x.res.send(x.meth);

/** Each acl, with the status of a GET and a POST by a guest, a user, an editor and an admin. */
const ACLS: [string, Acl | undefined, string][] = [
  ["absent", undefined, "200/200 200/200 200/200 200/200"],
  ["public", "public", "200/200 200/200 200/200 200/200"],
  ["user", "user", "401/401 200/200 200/200 200/200"],
  ["group", "editor", "401/401 403/403 200/200 403/403"],
  ["groups", ["editor", "admin"], "401/401 403/403 200/200 200/200"],
  ["nobody", [], "401/401 403/403 403/403 403/403"],
  ["method", { get: "public", post: "admin" }, "200/401 200/403 200/403 200/200"],
  ["unnamed", { get: "user" }, "401/401 200/403 200/403 200/403"],
  ["readWrite", { read: "user", write: ["editor"] }, "401/401 200/403 200/200 200/403"],
  ["sync", (x) => x.meth === "get", "200/401 200/403 200/403 200/403"],
  ["async", async (x) => x.usr.grp.includes("admin"), "401/401 403/403 403/403 200/200"],
];

const apps = {
  shop: runs({
    default: "front",
    front: { get: where },
    item: { get: (x, _id, _size = "m") => where(x), post: meth, delete: meth },
    quiet: { get: () => {} },
    data: { get: (x) => x.out({ a: "<" }) },
    count: { get: async (x) => x.res.json(await x.db.app.exec(sql`select ${x.text("n")}::int as n`)) },
    note: {
      get: (x) => x.res.json([x.usr.note ?? null, x.ua.note ?? null]),
      post: (x) => void Object.assign(x.usr, x.req.post.usr) || Object.assign(x.ua, x.req.post.ua),
    },
  }),
  wiki: runs({ not_found: { get: where } }),
  guarded: runs(Object.fromEntries(ACLS.map(([name, acl]) => [name, { acl, get: meth, post: meth }]))),
};
const app = createApp({ not_found: (x) => x.req.path.endsWith("/page") && x.res.json("the site's not_found") });
app.use((x) => x.res.set("X-Middleware", "ran"));
app.get("/shop/item/routed", (x) => x.res.json("the route"));
app.get("/robots.txt", (x) => x.res.json("the route"));
for (const [name, acl] of ACLS) app.all(`/routed/${name}`, { desc: name, acl }, meth);
app.route("/thing").post(meth).delete({ acl: "admin" }, meth);
app.all("/shop/item/kept/*", { acl: { post: "public", delete: "admin" } }, () => {});

const root = scratchFolder({
  "public/robots.txt": "the file",
  "public/docs/index.html": "the index",
  "public/.well-known/a.txt": "well known",
  "public/.env": "secret",
  "outside.txt": "secret",
});
const site = await testSite({ app, apps, config: { root, site: { defaultApp: "shop" } } });
afterAll(() => site.close().then(() => rmSync(root, { recursive: true })));
const visitors = [await site.as("guest"), await site.as("user"), await site.as("editor"), await site.as("admin")];
const [guest, user, , admin] = visitors;

test.each([
  ["/", "shop front [] html"],
  ["/shop/", "shop front [] html"],
  ["/shop.json", "shop front [] json"],
  ["/shop/item/1", "shop item [1] html"],
  ["/shop/item/a%2Fb/xl.csv", "shop item [a/b|xl] csv"],
  ["/shop/item/ada@example.com", "shop item [ada@example.com] html"],
  ["/shop/item/a.csv~.json", "shop item [a.csv] json"],
  ["/shop/item/routed", "the route"],
  ["/wiki/any/thing", "wiki any [thing] html"],
  ["/wiki/page", "wiki page [] html"],
  ["/shop/page", "the site's not_found"],
  ["/about/page", "the site's not_found"],
  ["/shop/item", 404],
  ["/shop/default", 404],
  ["/shop/constructor", 404],
  ["/__proto__", 404],
  ["/shop/quiet", 204],
  ["/shop/data.json", { a: "<" }],
  ["/shop/count?n=7", [{ n: 7 }]],
  ["/shop/count?n=7;drop", 400],
])("GET %s", async (path, expected) => {
  const answer = await guest.get(path);
  expect(answer.status === 200 ? answer.json : answer.status).toEqual(expected);
  expect(answer.headers.get("x-middleware")).toBe("ran");
});

test.each([
  ["/robots.txt", "the file"],
  ["/docs/", "the index"],
  ["/.well-known/a.txt", "well known"],
  ["/.env", 404],
  ["/docs/../../outside.txt", 404],
  ["/docs/%2e%2e%2f%2e%2e%2foutside.txt", 404],
])("the public file %s", async (path, expected) => {
  const answer = await rawRequest(site.url, `GET ${path}`);
  expect(answer.status === 200 ? answer.text : answer.status).toBe(expected);
});

test("an act answers HEAD and OPTIONS, and names its methods in a 405", async () => {
  for (const [method, status, allow] of [
    ["HEAD", 200, null],
    ["OPTIONS", 204, "GET, HEAD, POST, DELETE, OPTIONS"],
    ["PUT", 405, "GET, HEAD, POST, DELETE, OPTIONS"],
  ] as const) {
    const answer = await guest.fetch("/shop/item/1", { method });
    expect([answer.status, answer.headers.get("allow")]).toEqual([status, allow]);
  }
});

test.each(ACLS)("the acl %s, on an act and on a route", async (name, _acl, expected) => {
  for (const path of [`/guarded/${name}`, `/routed/${name}`]) {
    const tried = visitors.map(async (one) => `${(await one.get(path)).status}/${(await one.post(path, {})).status}`);
    expect((await Promise.all(tried)).join(" ")).toBe(expected);
  }
});

test.each(["/thing", "/shop/item/kept/1"])(
  "_method on %s needs that method's right, in an upload too",
  async (path) => {
    const upload = new FormData();
    upload.set("_method", "delete");
    for (const fields of [{ _method: "delete" }, upload]) {
      expect((await user.form(path, fields)).status).toBe(403);
      expect((await admin.form(path, fields)).text).toBe("delete");
    }
  },
);

test.each<[Record<string, string>, number, number]>([
  [{ "sec-fetch-site": "same-origin" }, 200, 200],
  [{ "sec-fetch-site": "same-site", origin: site.url }, 403, 403],
  [{ "sec-fetch-site": "cross-site", "content-type": "application/json" }, 403, 403],
  [{ origin: site.url }, 200, 200],
  [{ origin: "https://example.com" }, 403, 403],
  [{ origin: "null" }, 403, 403],
  [{}, 200, 403],
  [{ "content-type": "application" }, 200, 403],
  [{ "content-type": "application/json" }, 200, 200],
])("a write with %j is %i for a guest and %i for a user", async (headers, ...statuses) => {
  const tried = [guest, user].map(async (one) => (await one.fetch("/thing", { method: "POST", headers })).status);
  expect(await Promise.all(tried)).toEqual(statuses);
});

test.each(["guest", "user"])("x.usr and x.ua keep a %s's keys for them alone", async (who) => {
  const visitor = await site.as(who);
  await visitor.post("/shop/note", { usr: { note: { a: 1 } }, ua: { note: "dark" } });
  expect((await visitor.get("/shop/note")).json).toEqual([{ a: 1 }, "dark"]);
  expect((await guest.get("/shop/note")).json).toEqual([null, null]);
  visitor.cookies.set("waxx_ua", `x${visitor.cookies.get("waxx_ua")}`);
  expect((await visitor.get("/shop/note")).json).toEqual([{ a: 1 }, null]);
});
