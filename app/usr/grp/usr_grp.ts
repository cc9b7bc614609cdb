import { crud, runs, table } from "#waxx";
import { list } from "./list.ts";
import { record } from "./record.ts";

export const usrGrp = table(
  "usr_grp",
  {
    id: { pkey: true, renderer: "id" },
    usr_id: { is: "usr:usr.id", label: "User", required: true },
    grp_id: { is: "grp:grp.id", label: "Group", required: true },
  },
  {
    label: "Membership",
    async afterWrite(x, { before, after }): Promise<void> {
      if (before) await x.log("account", "left a group", `group ${before.grp_id}`, before.usr_id);
      if (after) await x.log("account", "joined a group", `group ${after.grp_id}`, after.usr_id);
    },
  },
);

declare module "#waxx" {
  interface Tables {
    usr_grp: typeof usrGrp;
  }
}

export default runs(crud({ list, record, acl: ["admin"] }));
