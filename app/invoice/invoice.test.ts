import { afterAll, expect, test } from "vitest";
import { testSite } from "#waxx/test";
import { record as company } from "../company/record.ts";
import { record as product } from "../product/record.ts";
import { record } from "./record.ts";

const site = await testSite();
afterAll(site.close);
const { x } = site;

// Views work in a test as they do in an act.
const customer = await company.post(x, { name: "Acme" });
const pen = await product.post(x, { name: "Pen" });
const item = { product_id: pen.id, quantity: 3, unit_price: "0.10" };

test("an invoice is saved with its items, and adds them up", async () => {
  const invoice = await record.post(x, { customer_id: customer.id, items: [item, item] });
  expect(invoice).toMatchObject({ status: "draft", total: "0.60" });
});

test("one bad item stops the whole invoice", async () => {
  const before = await record.count(x);
  const saving = record.post(x, { customer_id: customer.id, items: [item, { ...item, quantity: 0 }] });
  await expect(saving).rejects.toMatchObject({ errors: { "items.1.quantity": "This breaks the rule quantity > 0." } });
  expect(await record.count(x)).toEqual(before);
});
