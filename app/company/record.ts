import { view } from "#waxx";

export const record = view("company", {
  has: ["id", "name", "website", "notes"],
  as: ["html", "json", "csv", "tab", "xml", "xlsx", "pdf"],
});
