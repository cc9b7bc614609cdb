import { view } from "#waxx";
import { total } from "./list.ts";

const line = view("invoice_item", {
  has: [
    "id",
    "product_id",
    "description",
    "quantity",
    "unit_price",
    { name: "amount", renderer: "money", sql: "quantity * unit_price" },
  ],
});

export const record = view("invoice", {
  has: ["id", "customer_id", "invoice_date", "status", "terms", total, "notes"],
  children: { items: line },
  as: ["html", "json", "csv", "tab", "xml", "xlsx", "pdf"],
});
