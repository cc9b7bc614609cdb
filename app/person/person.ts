import { crud, runs, table } from "#waxx";
import { list } from "./list.ts";
import { record } from "./record.ts";

export const person = table(
  "person",
  {
    id: { pkey: true, renderer: "id" },
    company_id: { is: "company:company.id+" },
    first_name: { required: true },
    last_name: { required: true },
    email: { renderer: "email" },
    bio: { renderer: "html" },
  },
  { schema: "example", title: ["first_name", "last_name"] },
);

declare module "#waxx" {
  interface Tables {
    person: typeof person;
  }
}

export default runs(crud({ list, record, acl: ["admin"], nav: "Examples/People" }));
