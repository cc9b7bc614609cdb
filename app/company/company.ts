import { crud, runs, table } from "#waxx";
import { list } from "./list.ts";
import { record } from "./record.ts";

export const company = table(
  "company",
  {
    id: { pkey: true, renderer: "id" },
    name: { required: true },
    website: { renderer: "url" },
    notes: { renderer: "textarea" },
  },
  { schema: "example" },
);

declare module "#waxx" {
  interface Tables {
    company: typeof company;
  }
}

export default runs(crud({ list, record, acl: ["admin"], nav: "Examples/Companies" }));
