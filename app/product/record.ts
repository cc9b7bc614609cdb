import { view } from "#waxx";

export const record = view("product", {
  has: ["id", "name", "sku", "price", "active", "tags", "description"],
  groups: { Selling: ["price", "active"], Catalogue: ["tags", "description"] },
  as: ["html", "json", "csv", "tab", "xml", "xlsx", "pdf"],
});
