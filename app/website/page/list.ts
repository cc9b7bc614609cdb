import { sql, view } from "#waxx";
import { state } from "./state.ts";

export const list = view("website_page", {
  has: ["uri", "title", state, "website_id", "id"],
  searchIn: ["uri", "title"],
  matchIn: ["state", "website_id"],
  // A slash sorts before every other character, so each page is followed by those under it.
  order: ["website_id", sql`replace(website_page.uri, '/', ' ') collate "C"`],
});
