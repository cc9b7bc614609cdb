import { afterAll, expect, test } from "vitest";
import { testSite } from "#waxx/test";

const site = await testSite();
afterAll(site.close);

test.each([
  { who: "guest", read: 401, write: 401 },
  { who: "user", read: 200, write: 403 },
  { who: "admin", read: 200, write: 201 },
])("$who gets $read for reading and $write for writing", async ({ who, read, write }) => {
  const visitor = await site.as(who);
  expect((await visitor.get("/product/list.json")).status).toBe(read);
  expect((await visitor.post("/product/record.json", { name: "Pen" })).status).toBe(write);
});
