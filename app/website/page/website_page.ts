import { crud, runs, table } from "#waxx";
import { list } from "./list.ts";
import { record } from "./record.ts";

export const websitePage = table(
  "website_page",
  {
    id: { pkey: true, renderer: "id" },
    website_id: { is: "website:website.id" },
    uri: { label: "Address", required: true, validate: (uri: string) => uri.startsWith("/") || "Begin with /." },
    title: { required: true },
    content: { renderer: "html" },
  },
  { label: "Page" },
);

declare module "#waxx" {
  interface Tables {
    website_page: typeof websitePage;
  }
}

export default runs(crud({ list, record, acl: ["admin", "editor"], nav: "Website/Pages" }));
