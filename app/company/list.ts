import { view } from "#waxx";

export const list = view("company", {
  has: [
    "id",
    "name",
    "website",
    {
      name: "people",
      renderer: "number",
      sql: "select count(*)::int from example.person p where p.company_id = company.id",
    },
  ],
  searchIn: ["name"],
  matchIn: ["name", "people"],
  order: "name",
  as: ["html", "json", "csv", "tab", "xml", "xlsx", "pdf"],
});
