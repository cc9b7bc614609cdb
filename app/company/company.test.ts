import { afterAll, expect, test } from "vitest";
import { testSite } from "#waxx/test";

const site = await testSite();
afterAll(site.close);
const admin = await site.as("admin");

test("no two companies share a name", async () => {
  expect((await admin.post("/company/record.json", { name: "Acme" })).status).toBe(201);
  const again = await admin.post("/company/record.json", { name: "Acme" });
  expect(again.json).toMatchObject({ status: 409, errors: { name: "Another company already has this name." } });
});

test("a company with people is counted, and cannot be deleted", async () => {
  const { id } = (await admin.post("/company/record.json", { name: "Busy" })).json as { id: number };
  await admin.post("/person/record.json", { first_name: "Ada", last_name: "Byron", company_id: id });
  expect((await admin.get("/company/list.json?q=busy")).json).toMatchObject([{ people: 1 }]);
  expect((await admin.delete(`/company/record/${id}.json`)).status).toBe(409);
});
