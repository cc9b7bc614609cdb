import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { pipeline } from "node:stream";
import { afterAll, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { Problem, sql, type X } from "#waxx";
import { type Answer, testSite } from "#waxx/test";

const act = (run: (x: X) => unknown) => ({ desc: "Fail", get: run, post: run });
const apps = {
  fault: {
    plain: act((x) => {
      throw new TypeError(`The <widget> ${x.text("n")} is bent`);
    }),
    sql: act((x) => x.db.app.exec(sql`select nonsense from usr where usr_name = ${"a value"}`)),
    quote: act((x) => {
      throw new Error(JSON.stringify([x.req.get, x.req.post, x.req.cookies, x.config.secrets, x.config.databases]));
    }),
    bare: act(() => Promise.reject(Object.create(null))),
    named: act((x) => Promise.reject(new Error(x.text("name")))),
    known: act(() => Promise.reject(new Problem(409, "It is paid."))),
  },
};
const site = await testSite({ apps, config: { mail: { errors: "owner@example.com" } } });
afterAll(site.close);
const { config } = site.x;
const db = site.x.db.app;
const [guest, admin] = [await site.as("guest"), await site.as("admin")];
const printed = vi.spyOn(console, "error").mockImplementation(() => {});

type Group = { id: number; reference: string; message: string; count: number; resolved: boolean };
const groups = () => db.exec<Group>("select id, reference, message, count::int, resolved from app_error order by id");
const soon = <T>(read: () => Promise<T>) => expect.poll(read, { timeout: 30_000 });
const counts = () => soon(async () => (await groups()).map(({ count }) => count));
const referenceIn = ({ text }: Answer) => /\b[\da-f]{10}-\w+/.exec(text)?.[0] ?? "";
const words = (count: number) => Array.from({ length: count }, (_, i) => `cause ${"z".repeat(i + 1)}`);
const mails = () => db.exec("select data -> 'data' as mail from pgboss.job");

// The queue makes its tables when it is first used.
await site.x.job("mail", {});

beforeEach(async () => {
  await db.exec("delete from app_error; delete from pgboss.job");
  config.server.debug = false;
});

test("a visitor gets a reference and no detail, in the format that they asked for", async () => {
  const rows: [string, Record<string, string>, RegExp][] = [
    ["", {}, /^text\/html/],
    ["", { "hx-request": "true", "hx-request-type": "partial" }, /^text\/html/],
    ["", { accept: "application/json" }, /^application\/problem\+json/],
    [".json", {}, /^application\/problem\+json/],
    [".xml", {}, /^application\/problem\+xml/],
    [".csv", {}, /^text\/plain/],
    [".pdf", { accept: "text/html" }, /^text\/html/],
  ];
  for (const [ext, headers, type] of rows) {
    const answer = await guest.get(`/fault/plain${ext}`, headers);
    expect([ext, answer.status, answer.headers.get("content-type")]).toEqual([ext, 500, expect.stringMatching(type)]);
    expect(referenceIn(answer).slice(11)).toBe(answer.headers.get("x-request-id"));
    expect(answer.text).not.toMatch(/widget|TypeError|\.ts:/);
    const known = await guest.get(`/fault/known${ext}`, headers);
    expect([known.status, known.text, referenceIn(known)]).toEqual([409, expect.stringContaining("It is paid."), ""]);
  }
  await counts().toEqual([rows.length]);
});

test("dev is shown the source lines and the SQL, but not its values", async () => {
  config.server.debug = true;
  const { text } = await guest.get("/fault/plain");
  expect(text).toMatch(/app\/app\/error\/error.test.ts:\d+<\/h2>.*<mark>[^<]*throw new TypeError/s);
  expect(text).not.toContain("<widget>");
  const { stack } = (await guest.get("/fault/sql.json")).json as { stack: string };
  expect(stack).toContain("The SQL:\nselect nonsense from usr where usr_name = $1");
  expect(stack).not.toContain("a value");
  await counts().toEqual([1, 1]);
});

test("errors are grouped by cause, with one mail each, found by reference, resolved and opened again", async () => {
  const reference = referenceIn(await guest.get("/fault/plain?n=1"));
  for (const path of ["plain?n=22", "plain.json?n=333", "sql", "bare"]) await guest.get(`/fault/${path}`);
  await counts().toEqual([3, 1, 1]);
  const [{ id }] = await groups();
  const found = await admin.get(`/app_error/list?q=${reference}`);
  expect([found.text.includes("is bent"), found.text.includes("nonsense")]).toEqual([true, false]);
  expect((await admin.get(`/app_error/record/${id}`)).text).toContain("error.test.ts");

  expect((await admin.patch(`/app_error/record/${id}.json`, { resolved: true })).status).toBe(200);
  expect((await groups())[0].resolved).toBe(true);
  await guest.get("/fault/plain?n=4");
  await soon(async () => (await groups())[0]).toMatchObject({ count: 4, resolved: false });
  expect(await mails()).toHaveLength(3);
  expect(await mails()).toContainEqual({
    mail: expect.objectContaining({ to: "owner@example.com", text: expect.stringContaining(`/record/${id}`) }),
  });
});

test("no secret is stored or printed, even when the message quotes it", async () => {
  const visitor = await site.as("user");
  const body = { password: 'hunter2 "a"', user: { apiKey: "hunter2-b" }, cards: [{ number: "hunter2-c" }] };
  await visitor.post("/fault/quote.json?token=hunter2-d&user[password]=hunter2-e&page=seen", body);
  await counts().toEqual([1]);
  const kept = JSON.stringify([await db.exec("select * from app_error"), await mails(), printed.mock.calls]);
  expect(kept).toContain("seen");
  const { password } = new URL(config.databases.app.url ?? "");
  for (const secret of ["hunter2", password, ...config.secrets, ...visitor.cookies.values()])
    expect(kept).not.toContain(secret);
});

test("only admin and dev may see errors, and nobody may add one", async () => {
  for (const [group, status] of Object.entries({ guest: 401, user: 403, editor: 403, dev: 200, admin: 200 }))
    expect([group, (await (await site.as(group)).get("/app_error/list.json")).status]).toEqual([group, status]);
  expect((await admin.post("/app_error/record.json", { resolved: true })).status).toBe(404);
  expect(await groups()).toEqual([]);
  expect((await admin.get("/app_error/list")).text).not.toMatch(/href="\/app_error\/record"/);
});

test("the first error outlasts a dead database", async () => {
  const url = new URL(config.databases.app.url ?? "");
  const [real, links] = [Number(url.port), new Set<Socket>()];
  const cable = createServer((near) => {
    links.add(near);
    pipeline(near, connect(real, "127.0.0.1"), near, () => {});
  });
  const plugIn = (port: number) => once(cable.listen(port, "127.0.0.1"), "listening");
  await plugIn(0);
  url.port = String((cable.address() as AddressInfo).port);
  const far = await testSite({ apps, config: { databases: { app: { ...config.databases.app, url: url.href } } } });
  onTestFinished(() => far.close().then(() => void cable.close()));
  const [visitor, member] = [await far.as("guest"), await far.as("dev")];

  for (const link of links) link.destroy();
  cable.close();
  const first = await visitor.get("/fault/named?name=The+first");
  const others = [await visitor.get("/fault/sql"), await member.get("/app_error/list")];
  await plugIn(Number(url.port));

  expect([first, ...others].map(({ status }) => status)).toEqual([500, 503, 503]);
  expect(printed).toHaveBeenCalledWith(expect.stringContaining("The first"));
  await soon(async () => (await groups()).reduce((sum, { count }) => sum + count, 0)).toBe(3);
  expect((await groups())[0]).toMatchObject({ reference: referenceIn(first).slice(0, 10), count: 1 });
});

test("a storm adds to counts, and its rows, mail and output are bounded", async () => {
  await db.exec(`insert into app_error (reference, message, path, count, first_seen, last_seen, stack, request)
    select n, '', '', 0, now() - interval '1 day', now(), '', '{}' from generate_series(1, 970) as n`);
  printed.mockClear();
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => void vi.useRealTimers());
  const names = [...words(40), ...words(40), ...words(40)];
  await Promise.all(names.map((name) => guest.get(`/fault/named.json?name=${name}`)));
  await soon(async () => (await groups()).reduce((sum, { count }) => sum + count, 0)).toBe(120);
  expect(await groups()).toHaveLength(1001);
  expect((await groups()).at(-1)).toMatchObject({ reference: "0000000000", count: 30 });
  expect(await mails()).toHaveLength(10);
  expect(printed.mock.calls.length).toBeLessThanOrEqual(20);
});
