import { view } from "#waxx";

export const list = view("website_page", {
  has: ["id", "title", "uri"],
  order: "uri",
});
