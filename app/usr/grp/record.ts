import { view } from "#waxx";

export const record = view("usr_grp", { has: ["id", "usr_id", "grp_id"] });
