import { html, view } from "#waxx";
import { mine } from "./access.ts";
import { picture } from "./list.ts";

export const record = view("file", {
  has: ["id", "name", "alt", picture, "type", "size", "width", "height", "created"],
  groups: { Details: ["picture", "type", "size", "width", "height", "created", "id"] },
  where: mine,
  buttons: (_x, row) => row && html`<a class="button" href="/file/get/${row.id}">Download</a>`,
});
