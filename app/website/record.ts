import { view } from "#waxx";

export const record = view("website", {
  has: ["id", "name"],
});
