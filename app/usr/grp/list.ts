import { view } from "#waxx";

export const list = view("usr_grp", { has: ["id", "user: usr.usr_name", "group: grp.name"], order: "user" });
