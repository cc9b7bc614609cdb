import { view } from "#waxx";

export const record = view("app_error", {
  has: ["id", "resolved", "reference", "path", "count", "first_seen", "last_seen", "message", "stack", "request"],
  groups: { "What happened": ["message", "stack", "request"] },
});
