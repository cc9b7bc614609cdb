import { view } from "#waxx";

export const record = view("grp", {
  has: ["id", "name", "description"],
  many: { members: "membership.usr" },
});
