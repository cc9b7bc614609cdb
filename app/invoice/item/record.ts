import { view } from "#waxx";

export const record = view("invoice_item", {
  has: ["id", "invoice_id", "product_id", "description", "quantity", "unit_price"],
  as: ["html", "json", "csv", "tab", "xml", "xlsx", "pdf"],
});
