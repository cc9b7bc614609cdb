import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { sql } from "#waxx";
import { type Answer, type Client, PASSWORD, testSite } from "#waxx/test";

const site = await testSite();
afterAll(site.close);
const db = site.x.db.app;

const [{ id: ADMIN }, { id: EDITOR }] = await db.exec<{ id: number }>("select id from grp order by id");
const admins = () =>
  db.exec(sql`select usr.id from usr join usr_grp on usr_id = usr.id where grp_id = ${ADMIN} and active`);
const membership = async ({ usr }: Client) =>
  (await db.exec(sql`select id from usr_grp where usr_id = ${usr?.id}`))[0].id;
const lastBatch = async () => (await db.exec("select batch from app_history order by id desc limit 1"))[0].batch;
const record = ({ usr }: Client) => `/usr/record/${usr?.id}.json`;

let admin: Client;
beforeEach(async () => {
  admin = await site.as("admin");
  await db.exec(sql`delete from usr where id <> ${admin.usr?.id}`);
});

async function bulk(by: Client, app: string, fields: Record<string, string>): Promise<Answer> {
  const { text } = await by.form(`/${app}/bulk`, fields);
  return by.form(`/${app}/bulk`, { ...fields, _confirm: /name="_confirm" value="([^"]+)"/.exec(text)?.[1] ?? "" });
}

/** Every way for one admin to remove another, or themselves. */
const REMOVALS: Record<string, (by: Client, whom: Client) => Promise<Answer>> = {
  deleting: (by, whom) => by.delete(record(whom)),
  "deleting by form": (by, { usr }) => by.form(`/usr/record/${usr?.id}`, { _method: "delete" }),
  disabling: (by, whom) => by.patch(record(whom), { active: false }),
  "changing their groups": (by, whom) => by.patch(record(whom), { groups: [EDITOR] }),
  "deleting the membership": async (by, whom) => by.delete(`/usr_grp/record/${await membership(whom)}.json`),
  "moving the membership": async (by, whom) =>
    by.patch(`/usr_grp/record/${await membership(whom)}.json`, { grp_id: EDITOR }),
  "deleting in bulk": (by, { usr }) => bulk(by, "usr", { _action: "delete", _key: String(usr?.id) }),
  "disabling in bulk": (by, { usr }) =>
    bulk(by, "usr", { _action: "set", _field: "active", active: "false", _key: String(usr?.id) }),
  "deleting the membership in bulk": async (by, whom) =>
    bulk(by, "usr_grp", { _action: "delete", _key: String(await membership(whom)) }),
};

describe("the last admin", () => {
  test.each(Object.entries(REMOVALS))("outlasts %s, though another admin does not", async (_, remove) => {
    expect((await remove(admin, await site.as("admin"))).status).toBeLessThan(400);
    const { status, text } = await remove(admin, admin);
    expect([409, 422]).toContain(status);
    expect(text).toContain("without an active admin");
    expect(await admins()).toEqual([{ id: admin.usr?.id }]);
    expect((await admin.get("/usr/list.json")).status).toBe(200);
  });

  test.each(Object.entries(REMOVALS))("outlasts two admins %s at once", async (_, remove) => {
    const other = await site.as("admin");
    await Promise.all([remove(admin, admin), remove(other, other)]);
    expect(await admins()).toHaveLength(1);
  });

  test("outlasts any change to the group, and an invited admin is no stand-in", async () => {
    const invited = (await admin.post("/usr/record.json", { usr_name: "new@example.com" })).json as { id: number };
    const path = `/grp/record/${ADMIN}.json`;
    for (const change of [{ members: [] }, { members: [invited.id] }, { name: "boss" }, undefined])
      expect([409, 422]).toContain((await (change ? admin.patch(path, change) : admin.delete(path))).status);
    expect(await admins()).toEqual([{ id: admin.usr?.id }]);
  });

  test("outlasts undoing their own promotion", async () => {
    const heir = await site.as("user");
    await admin.patch(record(heir), { groups: [ADMIN] });
    const batch = await lastBatch();
    await heir.delete(record(admin));
    const { status, text } = await heir.post(`/usr/undo/${batch}.json`);
    expect([status, text]).toEqual([409, expect.stringContaining("without an active admin")]);
    expect(await admins()).toEqual([{ id: heir.usr?.id }]);
  });

  test("is not an heir who is being disabled during the handover", async () => {
    const heir = await site.as("user");
    let handover: Promise<Answer> | undefined;
    const [checked, release] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
    const disabling = db.transaction(async () => {
      await db.exec(sql`update usr set active = false where id = ${heir.usr?.id}`);
      await db.exec("set constraints all immediate");
      checked.resolve();
      await release.promise;
    });
    await checked.promise;
    try {
      handover = admin.patch(`/grp/record/${ADMIN}.json`, { members: [heir.usr?.id] });
      const waiting = `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
      await expect.poll(() => db.exec(waiting), { timeout: 20_000 }).toHaveLength(1);
    } finally {
      release.resolve();
    }
    await disabling;
    expect([409, 422]).toContain((await handover).status);
    expect(await admins()).toEqual([{ id: admin.usr?.id }]);
  });
});

test("an admin sets a group's members, and ends anyone's sessions", async () => {
  const [one, two] = [await site.as("user"), await site.as("user")];
  await admin.patch(`/grp/record/${EDITOR}.json`, { members: [one.usr?.id] });
  expect((await one.get("/usr/account.json")).json).toMatchObject({ grp: ["editor"] });
  await admin.form(`/usr/manage/${one.usr?.id}/sessions`);
  await bulk(admin, "usr", { _action: "sessions", _key: String(two.usr?.id) });
  for (const visitor of [one, two]) expect((await visitor.get("/usr/account.json")).status).toBe(401);
});

test("undoing a delete brings back the password and groups, but no session", async () => {
  const editor = await site.as("editor");
  await admin.delete(record(editor));
  expect((await admin.post(`/usr/undo/${await lastBatch()}.json`)).status).toBe(200);
  expect((await editor.get("/usr/account.json")).status).toBe(401);
  const answer = await editor.post("/usr/login.json", { usr_name: editor.usr?.name, password: PASSWORD });
  expect(answer.json).toMatchObject({ grp: ["editor"] });
});

test.each(["user", "public", "two words"])("a group cannot be named %j", async (name) =>
  expect((await admin.post("/grp/record.json", { name })).status).toBe(422),
);

test("two groups cannot differ by case alone", async () => {
  const answer = await admin.post("/grp/record.json", { name: "Admin" });
  expect([answer.status, answer.json]).toMatchObject([
    409,
    { errors: { name: "Another group already has this name." } },
  ]);
});
