import { view } from "#waxx";

// The product is reached through the items. Those are a left join, so an invoice with none is still listed.
export const items = view("invoice", {
  has: [
    "id",
    "invoice_date",
    "company: company.name",
    "product: product.name",
    "qty: items.quantity",
    "price: items.unit_price",
    { name: "total", renderer: "money", sql: "items.quantity * items.unit_price" },
  ],
  order: "id",
  as: ["html", "json", "csv", "tab", "xml", "xlsx", "pdf"],
});
