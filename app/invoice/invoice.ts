import { crud, runs, table } from "#waxx";
import { items } from "./items.ts";
import { list } from "./list.ts";
import { record } from "./record.ts";

export const invoice = table(
  "invoice",
  {
    id: { pkey: true, renderer: "id", label: "Number", is: "items:invoice_item.invoice_id+" },
    customer_id: { is: "company:company.id", required: true },
    invoice_date: { renderer: "date", label: "Date" },
    status: { renderer: "select", options: { draft: "Draft", sent: "Sent", paid: "Paid" } },
    terms: {},
    notes: { renderer: "textarea" },
  },
  { schema: "example", title: [] },
);

declare module "#waxx" {
  interface Tables {
    invoice: typeof invoice;
  }
}

export default runs({
  ...crud({
    list,
    record,
    acl: ["admin"],
    nav: "Examples/Invoices",
    actions: {
      paid: {
        label: "Mark as paid",
        async run(x, keys) {
          for (const key of keys) await record.put(x, key, { status: "paid" });
        },
      },
    },
  }),
  items: { desc: "List invoices with a row for each of their items", acl: ["admin"], get: (x) => items.run(x) },
});
