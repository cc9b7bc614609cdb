import { html, view } from "#waxx";
import { mine } from "./access.ts";
import { uploadScript } from "./scripts.ts";

export const picture = {
  name: "picture",
  renderer: "image",
  sql: "case when file.width is not null then file.id end",
} as const;

export const list = view("file", {
  has: [picture, "name", "alt", "type", "size", "created", "id"],
  searchIn: ["name", "alt"],
  matchIn: ["type", "created"],
  order: "_created",
  where: mine,
  buttons: () => html`<span class="help scripted">Drop files anywhere here</span>${uploadScript}`,
});
