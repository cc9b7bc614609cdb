import { view } from "#waxx";

export const record = view("website_page", {
  has: ["id", "title", "uri", "content"],
});
