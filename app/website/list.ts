import { view } from "#waxx";

export const list = view("website", {
  has: ["id", "name"],
});
