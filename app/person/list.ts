import { view } from "#waxx";

export const list = view("person", {
  has: ["id", "first_name", "last_name", "company_name: company.name", "email"],
  searchIn: ["first_name", "last_name", "company_name"],
  matchIn: ["company_id", "company_name", "email"],
  order: "last_name",
  as: ["html", "json", "csv", "tab", "xml", "xlsx", "pdf"],
});
