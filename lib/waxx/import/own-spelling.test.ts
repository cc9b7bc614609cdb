import { afterAll, beforeEach, expect, test } from "vitest";
import { createApp, crud, invalid, renderer, table, view } from "#waxx";
import { testSite } from "#waxx/test";

declare module "#waxx" {
  interface Renderers {
    cents: number;
    month: string;
    tag: string;
  }
}

renderer("cents", {
  text: (cents) => (cents / 100).toFixed(2),
  parse: (text) => Math.round(Number(text) * 100),
  check(value) {
    if (!Number.isInteger(value)) throw invalid("Enter an amount.");
    return value as number;
  },
});
renderer("month", { text: (day) => day.slice(0, 7), parse: (text) => `${text}-01` });
renderer("tag", { text: (word) => `#${word}`, parse: (text) => text.slice(1) });

table("fee", {
  id: { pkey: true },
  amount: { renderer: "cents" },
  due: { renderer: "month" },
  tag: { renderer: "tag" },
});
const fees = view("fee", { has: ["id", "amount", "due", "tag"], as: ["json", "csv", "tab", "xlsx", "xml"] });

const site = await testSite({
  app: createApp(),
  apps: { fee: crud({ list: fees, record: fees, acl: "user" }) },
  sql: "create table fee (id int primary key, amount int, due date, tag text)",
});
afterAll(site.close);
const [user, db] = [await site.as("user"), site.x.db.app];
const ROWS = [
  { id: 1, amount: 1250, due: "2025-03-01", tag: "rent" },
  { id: 2, amount: -400, due: null, tag: null },
];
beforeEach(async () => {
  await db.exec("delete from fee; insert into fee values (1, 1250, '2025-03-01', 'rent'), (2, -400, null, null)");
});

async function send(content: string | Uint8Array) {
  const form = new FormData();
  form.set("file", new File([Buffer.from(content)], "rows"));
  return (await user.form("/fee/import.json", form)).json;
}

test("a sheet has what the form has, and JSON and XML have the value", async () => {
  expect((await user.get("/fee/list.csv")).text).toContain("1,12.50,2025-03,#rent\r\n2,-4.00,,\r\n");
  expect((await user.get("/fee/list.json")).json).toEqual(ROWS);
  expect((await user.get("/fee/list.xml")).text).toContain("<amount>1250</amount>");
});

test.each(["csv", "tab", "xlsx"])("an export as %s changes nothing, and fills an empty table alike", async (format) => {
  const { bytes } = await user.get(`/fee/list.${format}`);
  expect(await send(bytes)).toMatchObject({ counts: { unchanged: 2 } });
  await db.exec("delete from fee");
  expect(await send(bytes)).toMatchObject({ counts: { new: 2 } });
  expect(await fees.get(site.x)).toEqual(ROWS);
});

test("a changed cell goes through parse and check", async () => {
  expect(await send("id,amount\n1,lots\n")).toMatchObject({ faults: [{ row: 2, reason: "Enter an amount." }] });
  await send("id,amount,due,tag\n1,13,2025-04,#heat\n");
  expect(await fees.byId(site.x, 1)).toEqual({ id: 1, amount: 1300, due: "2025-04-01", tag: "heat" });
});
