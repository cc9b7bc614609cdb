import { crud, runs, table } from "#waxx";
import { list } from "./list.ts";
import { record } from "./record.ts";

export const product = table(
  "product",
  {
    id: { pkey: true, renderer: "id" },
    name: { required: true },
    sku: { help: "The code on the shelf label. No two products share one." },
    price: { renderer: "money" },
    active: { renderer: "boolean", label: "For sale" },
    tags: { renderer: "array" },
    description: { renderer: "textarea" },
  },
  { schema: "example" },
);

declare module "#waxx" {
  interface Tables {
    product: typeof product;
  }
}

export default runs(crud({ list, record, acl: { read: "user", write: ["admin"] }, nav: "Examples/Products" }));
