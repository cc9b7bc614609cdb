import { crud, runs, table } from "#waxx";
import { list } from "./list.ts";
import { record } from "./record.ts";
import { showPage } from "./show.ts";

export const website = table(
  "website",
  {
    id: { pkey: true, renderer: "id" },
    name: { required: true },
  },
  { label: "Site" },
);

declare module "#waxx" {
  interface Tables {
    website: typeof website;
  }
}

export default runs({
  ...crud({ list, record, acl: ["admin", "editor"], nav: "Website/Sites" }),
  default: "home",
  home: { desc: "Show the home page", get: (x) => showPage(x, "/") },
});
