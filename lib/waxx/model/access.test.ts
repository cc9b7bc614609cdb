import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { createApp, crud, sql, table, view, type X } from "#waxx";
import { testSite } from "#waxx/test";
import { inputsIn, wordsIn } from "../view/form.fixture.ts";

const boss = ["boss"];
table("folder", { id: { pkey: true }, name: {}, hidden: {} });
table("memo", {
  code: { pkey: true, is: ["notes:note.memo_code+", "links:filing.memo_code+", "marks:mark.memo_code+"] },
  title: {},
  hidden: {},
  cost: { renderer: "money" },
  wage: { renderer: "money", acl: { read: boss } },
  remark: { acl: { read: boss } },
  grade: { acl: { write: boss } },
  folder_id: { is: "folder:folder.id+" },
});
table("note", {
  id: { pkey: true },
  memo_code: { is: "memo:memo.code" },
  body: {},
  hidden: {},
  aside: { acl: { read: boss } },
});
table("filing", { memo_code: { is: "memo:memo.code" }, folder_id: { is: "folder:folder.id" } });
table("mark", {
  id: { pkey: true },
  memo_code: { is: "memo:memo.code" },
  folder_id: { is: "folder:folder.id", acl: { read: boss } },
});

const unlessHidden = (name: string) => (x: X) =>
  x.usr.grp.includes("boss") ? undefined : sql`not ${sql.id(name, "hidden")}`;
const has = ["code", "title", "hidden", "cost", "wage", "remark", "grade", "folder_id"];
const folders = view("folder", { has: ["id", "name"], where: unlessHidden("folder") });
const list = view("memo", { has, order: "wage", where: unlessHidden("memo") });
const record = view("memo", {
  has,
  where: unlessHidden("memo"),
  children: { notes: view("note", { has: ["body", "hidden", "aside"], where: unlessHidden("note") }) },
  many: { filed: "links.folder", marked: "marks.folder" },
});
const own = view("memo", {
  has,
  where: unlessHidden("memo"),
  get: (x) => x.db.app.exec("select * from memo order by code"),
});
const joined = view("note", { has: ["id", "memo.wage"], where: () => sql`not memo.hidden or note.id < 0` });
const marking = view("memo", { has: ["title"], children: { marks: view("mark", { has: ["folder_id"] }) } });
const brief = view("memo", { has: ["code", "title"] });

const site = await testSite({
  app: createApp(),
  apps: {
    folder: crud({ list: folders, record: folders, acl: "user" }),
    memo: crud({
      list,
      record,
      acl: { read: "user", write: ["clerk", "boss"] },
      actions: { touch: { label: "Touch", run: (_x, keys) => keys.join() } },
    }),
    brief: crud({ list: brief, record: brief, acl: ["temp"] }),
  },
  sql: `create table folder (id int primary key, name text, hidden boolean not null default false);
    create table memo (code text primary key, title text, hidden boolean not null default false, cost numeric(8, 2),
      wage numeric(8, 2), remark text, grade text, folder_id int references folder);
    create table note (id serial primary key, memo_code text not null references memo on delete cascade, body text,
      hidden boolean not null default false, aside text);
    create table filing (memo_code text references memo on delete cascade, folder_id int references folder, primary key (memo_code, folder_id));
    create table mark (id serial primary key, memo_code text references memo on delete cascade, folder_id int references folder);
    insert into folder values (1, 'Open folder', false), (2, 'SECRET folder', true), (3, 'Spare folder', false)`,
});
afterAll(site.close);
const [clerk, chief, reader, temp, guest] = await Promise.all(
  ["clerk", "boss", "user", "temp", "guest"].map((name) => site.as(name)),
);
const [x, bossX] = [await site.xFor(clerk), await site.xFor(chief)];

// Whatever a clerk must not see says SECRET or 777.
beforeEach(async () => {
  await x.db.app.exec(`delete from memo; delete from app_history; select setval('note_id_seq', 1, false);
    insert into memo values ('a', 'First', false, 1, 777.77, 'SECRET remark', 'B', 1), ('b', 'Second', false, 2, 7.77, null, null, null),
      ('h', 'SECRET memo', true, 777.77, null, null, null, null);
    insert into note (memo_code, body, hidden, aside) values ('a', 'Plain', false, 'SECRET aside'), ('a', 'SECRET note', true, null), ('h', 'SECRET', false, null);
    insert into filing values ('a', 1), ('a', 2);
    insert into mark (memo_code, folder_id) values ('a', 1)`);
});

const SECRET = /SECRET|777\.77|Wage|Remark/;
const everything = async () => [await record.byId(bossX, "a"), await record.byId(bossX, "h"), await list.get(bossX)];
const lastBatch = async () => (await x.db.app.exec("select batch from app_history order by id desc limit 1"))[0].batch;

describe("reading", () => {
  test.each([
    "list",
    "list.json",
    "list?_totals=1",
    "list?_lookup=folder_id&_q=folder",
    "record/a",
    "record/a.json",
    "record?_copy=a",
    "record/a?_lookup=folder_id&_q=folder",
    "record/a?_lookup=folder_id&_q=2",
    "record/a?_lookup=filed&_q=folder",
  ])("/memo/%s shows the boss what it hides from others", async (path) => {
    expect((await chief.get(`/memo/${path}`)).text).toMatch(SECRET);
    const answer = await clerk.get(`/memo/${path}`);
    expect(answer.status).toBe(200);
    expect(answer.text).not.toMatch(SECRET);
  });

  test.each([
    ["record/h", 404],
    ["record/h.json", 404],
    ["history/h", 404],
    ["record?_copy=h", 404],
    ["record/h?_confirm=delete", 404],
    ["record/a?_cell=wage", 404],
    ["record/a?_cell=grade", 404],
    ["record/a?_lookup=marked", 404],
    ["list.json?order=wage", 400],
    ["list.json?wage.from=5", 400],
    ["list.json?remark.empty=1", 400],
  ])("/memo/%s is a %i", async (path, status) => {
    expect((await chief.get(`/memo/${path}`)).status).toBe(200);
    expect((await clerk.get(`/memo/${path}`)).status).toBe(status);
  });

  test("search, filters, order, counts and totals tell nothing of what is hidden", async () => {
    expect(await list.get(bossX, { q: "secret" })).toHaveLength(2);
    expect(await list.get(x, { q: "secret" })).toEqual([]);
    expect(await list.find(x, "secret")).toEqual([]);
    expect(await list.get(x, { match: { hidden: true } })).toEqual([]);
    expect((await list.get(x)).map((row) => row.code)).toEqual(["a", "b"]);
    expect(await list.count(x)).toEqual({ rows: 2, kind: "exact" });
    expect(wordsIn(await clerk.get("/memo/list?_totals=1"))).toContain("3.00");
  });

  test("a view's own get, and a joined table, follow the same rules", async () => {
    expect(await own.get(x)).toEqual(await list.get(x));
    expect(await joined.get(x)).toEqual([{ id: 1 }, { id: 2 }]);
  });

  test("a guest gets a 401, and a reader can neither write nor look up", async () => {
    expect((await guest.get("/memo/list.json")).status).toBe(401);
    expect((await reader.put("/memo/record/a.json", { title: "x" })).status).toBe(403);
    expect((await reader.get("/memo/record/a?_lookup=folder_id")).status).toBe(403);
    expect((await reader.form("/memo/bulk", { _action: "delete", _all: "1" })).status).toBe(403);
  });
});

describe("writing", () => {
  test.each([
    ["put", "/h", { title: "x" }, 404],
    ["delete", "/h", undefined, 404],
    ["put", "/a", { hidden: true }, 403],
    ["post", "", { code: "n", hidden: true }, 403],
    ["put", "/a", { grade: "A" }, 403],
    ["post", "", { code: "n", grade: "A" }, 403],
    ["put", "/a", { wage: "1" }, 422],
    ["put", "/a", { wage: "777.77" }, 422],
    ["put", "/a", { folder_id: 2 }, 422],
    ["put", "/b", { filed: [2] }, 422],
    ["put", "/a", { marked: [3] }, 403],
    ["put", "/a", { marked: [1] }, 403],
    ["put", "/a", { notes: [{ id: 2, body: "x" }] }, 422],
    ["put", "/a", { notes: [{ id: 3, body: "x" }] }, 422],
    ["put", "/a", { notes: [{ id: 1, aside: "x" }] }, 422],
    ["put", "/a", { notes: [{ body: "x", hidden: true }] }, 403],
  ] as const)("%s %s %j is a %i", async (method, key, body, status) => {
    const before = await everything();
    expect((await clerk[method](`/memo/record${key}.json`, body)).status).toBe(status);
    expect(await everything()).toEqual(before);
  });

  test("a form is held to the same rules", async () => {
    const before = await everything();
    for (const [typed, status] of [
      [{ grade: "A" }, 403],
      [{ wage: "1" }, 422],
      [{ folder_id: "2" }, 422],
    ] as const) {
      const page = await clerk.form("/memo/record/a", typed);
      expect([page.status, page.text.includes("SECRET")]).toEqual([status, false]);
    }
    expect(await everything()).toEqual(before);
  });

  test("a hidden row and a missing one get the same answer", async () => {
    const [hidden, missing] = await Promise.all(
      [2, 9].map((folder_id) => clerk.put("/memo/record/a.json", { folder_id })),
    );
    expect(hidden.json).toMatchObject({ errors: (missing.json as { errors: object }).errors });
  });

  test("a save leaves hidden fields, rows and links as they were", async () => {
    await clerk.form("/memo/record/a", { ...inputsIn(await clerk.get("/memo/record/a")), title: "New" });
    await record.put(x, "a", { grade: "B", filed: [3], notes: [{ id: 2, _delete: true }] });
    expect(await record.byId(bossX, "a")).toMatchObject({
      title: "New",
      wage: "777.77",
      filed: [2, 3],
      marked: [1],
      notes: [{ aside: "SECRET aside" }, { id: 2 }],
    });
  });

  test("bulk actions reach only rows and fields that are allowed", async () => {
    for (const _field of ["wage", "grade"])
      expect((await clerk.form("/memo/bulk", { _action: "set", _field, _all: "1" })).status).toBe(400);
    for (const _action of ["delete", "touch"])
      expect((await clerk.form("/memo/bulk", { _action, _key: "h" })).status).toBe(400);
    const hiding = inputsIn(await clerk.form("/memo/bulk", { _action: "set", _field: "hidden", _all: "1" }));
    expect((await clerk.form("/memo/bulk", { ...hiding, hidden: "true" })).status).toBe(403);
    await clerk.form("/memo/bulk", inputsIn(await clerk.form("/memo/bulk", { _action: "delete", _all: "1" })));
    expect(await list.get(bossX)).toMatchObject([{ code: "h" }]);
  });
});

describe("history", () => {
  test("shows only what the record would", async () => {
    const notes = [
      { id: 1, body: "Edited", aside: "SECRET again" },
      { id: 2, body: "SECRET too" },
    ];
    await record.put(bossX, "a", { title: "Renamed", wage: 1, remark: "SECRET new", notes, filed: [1], marked: [3] });
    expect((await chief.get("/memo/history/a")).text).toMatch(SECRET);
    const words = wordsIn(await clerk.get("/memo/history/a"));
    expect(words).toMatch(/Renamed.*Edited/);
    expect(words).not.toMatch(SECRET);
    expect(words).not.toMatch(/filed|marked/i);
  });

  test("does not pass to a new row that takes a deleted row's key", async () => {
    await record.put(bossX, "h", { title: "SECRET title", notes: [{ body: "SECRET child" }] });
    await record.delete(bossX, "h");
    await record.post(x, { code: "h", title: "Mine now" });
    const { text } = await clerk.get("/memo/history/h");
    expect(text).toContain("Mine now");
    expect(text).not.toMatch(SECRET);
  });
});

describe("undo", () => {
  test.each([
    ["an edit of a hidden row", () => record.put(bossX, "h", { title: "x" })],
    ["the delete of a hidden row", () => record.delete(bossX, "h")],
    ["the showing of a hidden row", () => record.put(bossX, "h", { hidden: false })],
    ["an edit of a field that cannot be read", () => record.put(bossX, "a", { wage: 1 })],
    ["an edit of a field that cannot be written", () => record.put(bossX, "a", { title: "x", grade: "A" })],
    ["an edit of a hidden child row", () => record.put(bossX, "a", { notes: [{ id: 2, body: "x" }] })],
    ["an edit of a hidden row's child", () => record.put(bossX, "h", { notes: [{ id: 3, body: "x" }] })],
    ["a change to links that cannot be read", () => record.put(bossX, "a", { marked: [3] })],
    ["the removal of a link to a hidden row", () => record.put(bossX, "a", { filed: [1] })],
    ["the adding of a link to a hidden row", () => record.put(bossX, "b", { filed: [2] })],
  ])("%s is for the boss alone", async (_, change) => {
    const before = await everything();
    await change();
    const [after, path] = [await everything(), `/memo/undo/${await lastBatch()}.json`];
    expect([403, 409]).toContain((await clerk.post(path)).status);
    expect(await everything()).toEqual(after);
    expect((await chief.post(path)).status).toBe(200);
    expect(await everything()).toEqual(before);
  });

  test("child rows that were edited through some other view cannot be undone through this one", async () => {
    await marking.put(bossX, "b", { title: "x", marks: [{ folder_id: 1 }] });
    expect((await temp.post(`/brief/undo/${await lastBatch()}.json`)).status).toBe(409);
    expect(await record.byId(bossX, "b")).toMatchObject({ title: "x", marked: [1] });
  });

  test("another app's undo act gives no right to this table", async () => {
    await record.put(bossX, "a", { title: "x" });
    expect((await reader.post(`/folder/undo/${await lastBatch()}.json`)).status).toBe(403);
  });

  test("a refusal does not name a field that cannot be read", async () => {
    await record.post(x, { code: "n" });
    const batch = await lastBatch();
    await record.put(bossX, "n", { wage: 5 });
    expect((await clerk.post(`/memo/undo/${batch}.json`)).json).toMatchObject({
      status: 409,
      detail: expect.not.stringContaining("wage"),
    });
  });
});
