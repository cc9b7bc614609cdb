import { view } from "#waxx";

export const list = view("product", {
  has: ["id", "name", "sku", "tags", "active", "price"],
  matchIn: ["active", "price"],
  order: "name",
  as: ["html", "json", "csv", "tab", "xml", "xlsx", "pdf"],
});
