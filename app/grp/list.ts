import { view } from "#waxx";

export const list = view("grp", {
  has: [
    "id",
    "name",
    "description",
    { name: "members", renderer: "number", sql: "select count(*)::int from usr_grp m where m.grp_id = grp.id" },
  ],
  matchIn: [],
  order: "name",
});
