import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { hashToken, runs, sql } from "#waxx";
import { type Answer, type Client, PASSWORD, testSite } from "#waxx/test";
import { findAccount, welcome } from "./login.ts";

const basket = runs({
  item: {
    get: (x) => x.res.json({ item: x.usr.item ?? null }),
    post: (x) => void Object.assign(x.usr, { item: x.text("item") }),
  },
});
const HOUR = 3_600_000;
const site = await testSite({
  apps: { basket },
  config: { server: { proxies: ["loopback"] }, session: { idle: HOUR, absolute: 24 * HOUR } },
});
afterAll(site.close);
const db = site.x.db.app;
beforeEach(() => db.exec("delete from usr_attempt"));

const guest = () => site.as("guest");
const newName = async () => (await site.as("user")).usr?.name ?? "";
const from = (address: string) => ({ "x-forwarded-for": address });
const signIn = async (usr_name: string, password = PASSWORD, headers = {}, visitor?: Client) =>
  (visitor ?? (await guest())).post("/usr/login.json", { usr_name, password }, headers);
const status = async (visitor: Client) => (await visitor.get("/usr/account.json")).status;
const cookie = ({ headers }: Answer, name: string) => headers.getSetCookie().find((line) => line.startsWith(name));
const tally = async (count: number, attempt: (i: number) => Promise<Answer>) => {
  const answers = await Promise.all(Array.from({ length: count }, (_, i) => attempt(i)));
  return Object.fromEntries([...Map.groupBy(answers, (one) => one.status)].map(([code, all]) => [code, all.length]));
};

describe("signing in and out", () => {
  test("by form, whatever the case of the name and the spaces around it", async () => {
    const [usr_name, visitor] = [await newName(), await guest()];
    expect((await visitor.get("/usr/token?a=1")).headers.get("location")).toBe(
      "/usr/login?return_to=%2Fusr%2Ftoken%3Fa%3D1",
    );
    const wrong = await visitor.form("/usr/login", { usr_name, password: "not this one" });
    expect(wrong.status).toBe(401);
    expect(wrong.text).toContain(`value="${usr_name}"`);
    expect(wrong.text).not.toContain("not this one");
    const fields = { usr_name: ` ${usr_name.toUpperCase()} `, password: PASSWORD, return_to: "/usr/token?a=1" };
    const right = await visitor.form("/usr/login", fields);
    expect([right.status, right.headers.get("location")]).toEqual([303, "/usr/token?a=1"]);
    expect(await status(visitor)).toBe(200);
    expect((await visitor.get("/usr/logout")).status).toBe(405);
    expect((await visitor.form("/usr/logout")).status).toBe(303);
    expect(await status(visitor)).toBe(401);
  });

  test("by JSON, and the cookie is dead after signing out", async () => {
    const [name, visitor] = [await newName(), await guest()];
    expect((await signIn(name, PASSWORD, {}, visitor)).json).toEqual({ id: expect.any(Number), name, grp: [] });
    const kept = { cookie: `waxx_session=${visitor.cookies.get("waxx_session")}` };
    expect((await visitor.get("/usr/account.json", kept)).status).toBe(200);
    expect((await visitor.post("/usr/logout.json")).status).toBe(204);
    expect((await visitor.get("/usr/account.json", kept)).status).toBe(401);
  });

  test("unknown, disabled and invited names get the answer that a wrong password gets", async () => {
    const [known, disabled, invited] = [await newName(), await newName(), await newName()];
    await db.exec(sql`update usr set active = false where usr_name = ${disabled}`);
    await db.exec(sql`update usr set password = null where usr_name = ${invited}`);
    const seen = ({ status, text, headers }: Answer) => [status, text, [...headers.keys()]];
    const usual = seen(await signIn(known, "not this one"));
    expect(usual[0]).toBe(401);
    for (const [name, password] of [["nobody@example.com"], [disabled], [invited], [invited, ""], [""]])
      expect(seen(await signIn(name, password))).toEqual(usual);
  });

  test.each([{ usr_name: ["a"] }, { usr_name: "a\0" }, { password: { a: 1 } }])("%j is a bad request", async (body) =>
    expect((await (await guest()).post("/usr/login.json", body)).status).toBe(400),
  );

  test.each(["https://example.org/", "//example.org", "/\\example.org", "/\t/example.org", "javascript:alert(1)"])(
    "return_to=%j stays on the site",
    async (return_to) => {
      const fields = { usr_name: await newName(), password: PASSWORD, return_to };
      expect((await (await guest()).form("/usr/login", fields)).headers.get("location")).toBe("/app");
    },
  );

  test("a form outlasts the end of its session, but a link cannot fill one in", async () => {
    const visitor = await guest();
    const { text } = await visitor.form("/usr/record/1", { _was: "", full_name: "Typed", password: "a secret" });
    expect(text).toMatch(/name="unsent" value="[^"]*Typed/);
    expect(text).not.toContain("a secret");
    expect((await visitor.get('/usr/login?unsent={"full_name":"Planted"}')).text).not.toContain("Planted");
  });

  test.each(["password = 'another'", "active = false", "totp_secret = 'set'"])(
    "a sign-in that is overtaken by %s gets no session",
    async (change) => {
      const x = await site.xFor(await guest());
      const account = await findAccount(x, { name: await newName() });
      if (!account) throw new Error("The user was not made.");
      await db.exec(
        `with ended as (delete from usr_session where usr_id = $1) update usr set ${change} where id = $1`,
        [account.id],
      );
      await expect(welcome(x, account)).rejects.toMatchObject({ status: 401 });
      expect(await db.exec(sql`select from usr_session where usr_id = ${account.id}`)).toEqual([]);
    },
  );
});

describe("sessions", () => {
  test("an anonymous visit writes no row and sets no cookie", async () => {
    const [before, visitor] = [await db.exec("select count(*) from usr_session"), await guest()];
    for (const path of ["/", "/usr/login", "/usr/forgot", "/app", "/basket/item"]) await visitor.get(path);
    await signIn("nobody@example.com", PASSWORD, {}, visitor);
    expect(await db.exec("select count(*) from usr_session")).toEqual(before);
    expect(visitor.cookies.size).toBe(0);
  });

  test("each sign-in has a new token, stored as a hash; x.usr passes from a guest but not from a user", async () => {
    const [name, visitor] = [await newName(), await guest()];
    await visitor.post("/basket/item", { item: "pear" });
    const tokens = [visitor.cookies.get("waxx_session")];
    for (const [next, item] of [
      [name, "pear"],
      [name, "pear"],
      [await newName(), null],
    ] as const) {
      await signIn(next, PASSWORD, {}, visitor);
      tokens.push(visitor.cookies.get("waxx_session"));
      expect((await visitor.get("/basket/item.json")).json).toEqual({ item });
    }
    expect(new Set(tokens).size).toBe(4);
    const stored = JSON.stringify(await db.exec("select * from usr_session"));
    expect(tokens.filter((token = "") => stored.includes(token))).toEqual([]);
    expect(tokens.map((token = "") => stored.includes(hashToken(token)))).toEqual([false, false, false, true]);
  });

  test.each([
    ["seen", "55 minutes", 200],
    ["seen", "61 minutes", 401],
    ["created", "23 hours", 200],
    ["created", "25 hours", 401],
  ])("one %s %s ago gives %i", async (column, age, answer) => {
    const visitor = await site.as("user");
    const mine = sql`usr_id = ${visitor.usr?.id}`;
    await db.exec(sql`update usr_session set ${sql.id(column)} = now() - ${age}::interval where ${mine}`);
    expect(await status(visitor)).toBe(answer);
    const fresh = await db.exec(sql`select from usr_session where ${mine} and seen > now() - interval '30 minutes'`);
    expect(fresh.length === 1).toBe(answer === 200 || column === "created");
  });

  test("the cookie is HttpOnly and Lax, and over HTTPS it is Secure and only counts with __Host-", async () => {
    const [name, visitor, https] = [await newName(), await guest(), { "x-forwarded-proto": "https" }];
    const flags = (line = "") => line.split("; ").slice(1).sort();
    const usual = ["HttpOnly", "Max-Age=86400", "Path=/", "SameSite=Lax"];
    expect(flags(cookie(await signIn(name), "waxx_session="))).toEqual(usual);
    const answer = await signIn(name, PASSWORD, { ...https, "sec-fetch-site": "same-origin" }, visitor);
    expect(flags(cookie(answer, "__Host-waxx_session="))).toEqual([...usual, "Secure"]);
    expect([...visitor.cookies.keys()].filter((key) => !key.startsWith("__Host-"))).toEqual([]);
    expect(answer.headers.get("strict-transport-security")).toContain("max-age=");
    expect((await visitor.get("/usr/account.json", https)).status).toBe(200);
    const planted = `waxx_session=${visitor.cookies.get("__Host-waxx_session")}`;
    expect((await visitor.get("/usr/account.json", { ...https, cookie: planted })).status).toBe(401);
  });

  test("a user sees and ends their own, and nobody else's", async () => {
    const [first, second, third, stranger] = [
      await site.as("user"),
      await guest(),
      await guest(),
      await site.as("user"),
    ];
    for (const other of [second, third]) await signIn(first.usr?.name ?? "", PASSWORD, {}, other);
    const sessions = (await second.get("/usr/session.json")).json as { id: string; current: boolean }[];
    expect(sessions.length).toBe(3);
    const path = `/usr/session/${sessions.find((one) => one.current)?.id}.json`;
    expect((await stranger.delete(path)).status).toBe(404);
    expect((await first.delete(path)).status).toBe(204);
    expect([await status(second), await status(third)]).toEqual([401, 200]);
    await first.delete("/usr/session/others.json");
    expect([await status(first), await status(third), await status(stranger)]).toEqual([200, 401, 200]);
  });

  test("x.ua remembers the name on request, grants nothing, and is ignored when damaged", async () => {
    const [usr_name, visitor] = [await newName(), await guest()];
    const remembered = async () => (await visitor.get("/usr/login")).text.includes(usr_name);
    for (const remember of ["", "1"]) {
      await visitor.form("/usr/login", { usr_name, password: PASSWORD, remember });
      await visitor.form("/usr/logout");
      expect(await remembered()).toBe(Boolean(remember));
    }
    expect(await status(visitor)).toBe(401);
    visitor.cookies.set("waxx_ua", visitor.cookies.get("waxx_ua")?.slice(1) ?? "");
    expect([(await visitor.get("/usr/login")).status, await remembered()]).toEqual([200, false]);
  });

  test.each(["/app", "/usr/account.json", "/usr/list", "/nowhere"])("%s has the security headers", async (path) => {
    const { headers } = await (await site.as("user")).get(path);
    expect(Object.fromEntries(headers)).toMatchObject({
      "cache-control": "no-store",
      "x-content-type-options": "nosniff",
      "referrer-policy": "same-origin",
      "content-security-policy": expect.stringMatching(/default-src 'self';.*frame-ancestors 'self'/),
    });
    expect(headers.get("content-security-policy")).not.toContain("unsafe");
  });
});

describe("the throttle", () => {
  test.each(["known", "unknown"])("of many guesses at once at a name that is %s, ten are tried", async (kind) => {
    const name = kind === "known" ? await newName() : "nobody@example.com";
    expect(await tally(25, (i) => signIn(i % 2 ? name : ` ${name.toUpperCase()}`, "wrong"))).toEqual({
      401: 10,
      429: 15,
    });
    const page = await (await guest()).form("/usr/login", { usr_name: name, password: PASSWORD });
    expect([page.status, page.text.includes("too many tries")]).toEqual([429, true]);
    expect(Number(page.headers.get("retry-after"))).toBeGreaterThan(0);
    expect((await signIn(name, PASSWORD, from("192.0.2.1"))).status).toBe(kind === "known" ? 200 : 401);
    await db.exec("update usr_attempt set ends = now()");
    expect((await signIn(name)).status).toBe(kind === "known" ? 200 : 401);
  });

  test("an address gets fifteen across all names, and an IPv6 /64 is one address", async () => {
    const guess = (i: number) => signIn(`name${i}@example.com`, "wrong", from(`2001:db8::${i + 1}`));
    expect(await tally(17, guess)).toEqual({ 401: 15, 429: 2 });
    expect((await signIn("name@example.com", "wrong", from("2001:db8:0:1::1"))).status).toBe(401);
  });

  test("an account gets fifteen across all addresses, and its owner still gets in", async () => {
    const [name, browser] = [await newName(), await guest()];
    await signIn(name, PASSWORD, from("198.51.100.1"), browser);
    await browser.post("/usr/logout.json");
    expect(await tally(20, (i) => signIn(name, "wrong", from(`192.0.2.${i}`)))).toEqual({ 401: 15, 429: 5 });
    expect((await signIn(name, PASSWORD, from("198.51.100.2"))).status).toBe(429);
    expect((await signIn(name, PASSWORD, from("198.51.100.1"))).status).toBe(200);
    expect((await signIn(name, PASSWORD, from("192.0.2.1"), browser)).status).toBe(200);
  });

  test("known browsers share one allowance, which is for one account and one password", async () => {
    const [name, other, browsers] = [await newName(), await newName(), [await guest(), await guest()]];
    for (const browser of browsers) await signIn(name, PASSWORD, {}, browser);
    expect(await tally(12, (i) => signIn(name, "wrong", {}, browsers[i % 2]))).toEqual({ 401: 10, 429: 2 });
    expect((await signIn(other, "wrong", {}, browsers[0])).status).toBe(401);
    expect((await signIn(name, PASSWORD, {}, browsers[1])).status).toBe(429);
    await (await site.as("admin")).patch(`/usr/record/${(await findAccount(site.x, { name }))?.id}.json`, {
      password: "a different password",
    });
    expect((await signIn(name, "wrong", {}, browsers[1])).status).toBe(401);
  });

  test("right passwords are not refused for arriving together", async () => {
    const name = await newName();
    expect(await tally(18, () => signIn(name))).toEqual({ 200: 18 });
  });
});
