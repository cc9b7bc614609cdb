import { view } from "#waxx";

export const list = view("invoice_item", {
  has: ["id", "invoice_id", "product_id", "description", "quantity", "unit_price"],
  searchIn: ["product_id", "description"],
  order: "_id",
  as: ["html", "json", "csv", "tab", "xml", "xlsx", "pdf"],
});
