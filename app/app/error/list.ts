import { view } from "#waxx";

export const list = view("app_error", {
  has: ["message", "path", "count", "last_seen", "resolved", "reference", "first_seen", "id"],
  matchIn: ["resolved", "last_seen"],
  order: ["resolved", "_last_seen"],
});
