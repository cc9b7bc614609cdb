import { shorten } from "../base/words.ts";
import { asset } from "../http/asset.ts";
import { html } from "../http/html.ts";
import { checkText, renderer, scalar, textareaTag } from "./renderer.ts";
import { sanitize, wordsOf } from "./sanitize.ts";

const scripts = [
  import.meta.resolve("dompurify/purify.min.js"),
  import.meta.resolve("squire-rte/dist/squire.js"),
  new URL("./editor.js", import.meta.url),
]
  .map(asset)
  .map((url) => html`<script defer src="${url}"></script>`);

renderer("html", {
  cell: (value) => shorten(wordsOf(value.slice(0, 2000)), 120),
  // What is already in a database was not cleaned on its way in.
  show: (value) => html`<div class="prose">${sanitize(value)}</div>`,
  input: (control) => html`${textareaTag(control, { rows: 12, class: "code", "data-editor": true })}${scripts}`,
  check: (value, field) => checkText(String(sanitize(scalar(value))), field),
  schema: () => ({ type: "string", contentMediaType: "text/html" }),
  filter: "none",
  wide: true,
});
