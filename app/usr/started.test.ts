// A second, real process on the same database, started under a new secret.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, expect, test, vi } from "vitest";
import { newToken, seal, sql, unseal, type X } from "#waxx";
import { type Client, PASSWORD, testSite } from "#waxx/test";

const site = await testSite();
const { config, db } = site.x;
const [waiting, secret] = [await site.as("user"), newToken()];
await waiting.post("/usr/forgot.json", { usr_name: waiting.usr?.name });
await db.app.exec(sql`update usr set totp_secret = ${seal(site.x, "totp", "KEY")}`);

const child = spawn(process.execPath, ["bin/waxx", "run"], {
  cwd: config.root,
  env: {
    PATH: process.env.PATH,
    PORT: "0",
    DATABASE_URL: config.databases.app.url,
    WAXX_ENV: "test",
    WAXX_TEST_SERVER: process.env.WAXX_TEST_SERVER,
    WAXX_SECRET: secret,
    WAXX_OLD_SECRETS: config.secrets[0],
  },
});
const ended = once(child, "exit");
afterAll(async () => {
  child.kill();
  await ended;
  await site.close();
});
let output = "";
for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
const soon = (check: () => unknown) => vi.waitFor(check, { timeout: 50_000 });

async function there(visitor: Client, path: string): Promise<Response> {
  await soon(() => expect(output).toContain("is running at"));
  const cookie = [...visitor.cookies].map((pair) => pair.join("=")).join("; ");
  return fetch(`${/running at (\S+)/.exec(output)?.[1]}${path}`, { headers: { cookie } });
}

test("it prints a link for the first admin", () => soon(() => expect(output).toMatch(/\/usr\/setup\?token=[\w-]{43}/)));

test("it sends the mail that was queued before it started", () =>
  soon(() => expect(output).toContain(`Mail to ${waiting.usr?.name}: Set a new password`)));

test("it moves TOTP keys to the new secret, and still reads x.ua under the old", async () => {
  const renewed = { config: { secrets: [secret] } } as X;
  await soon(async () => {
    const [{ key }] = await db.app.exec<{ key: string }>("select totp_secret as key from usr");
    expect(unseal(renewed, "totp", key)).toBe("KEY");
  });
  const visitor = await site.as("guest");
  visitor.cookies.set("waxx_ua", seal(site.x, "ua", { usr_name: "ada@example.com" }));
  expect(await (await there(visitor, "/usr/login")).text()).toContain('value="ada@example.com"');
});

test("signing out, a new password, disabling and a group change hold at once here, and in a second there", async () => {
  const admin = await site.as("admin");
  const change = (values: object) => (visitor: Client) => admin.patch(`/usr/record/${visitor.usr?.id}.json`, values);
  const steps = [
    (visitor: Client) => visitor.post("/usr/logout.json"),
    change({ password: `not ${PASSWORD}` }),
    change({ active: false }),
    change({ groups: [] }),
  ];
  const [path, visitors, after] = ["/grp/list.json", [] as Client[], [401, 401, 401, 403]];
  for (const [i, step] of steps.entries()) {
    const visitor = await site.as("admin");
    const copy = await site.as("guest");
    for (const [name, value] of visitor.cookies) copy.cookies.set(name, value);
    expect([(await there(copy, path)).status, (await copy.get(path)).status]).toEqual([200, 200]);
    await step(visitor);
    expect((await copy.get(path)).status).toBe(after[i]);
    visitors.push(copy);
  }
  await sleep(1000);
  expect(await Promise.all(visitors.map(async (visitor) => (await there(visitor, path)).status))).toEqual(after);
});
