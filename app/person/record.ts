import { view } from "#waxx";

export const record = view("person", {
  has: ["id", "first_name", "last_name", "email", "company_id", "company_name: company.name", "bio"],
  as: ["html", "json", "csv", "tab", "xml", "xlsx", "pdf"],
});
