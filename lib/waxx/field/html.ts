import { shorten } from "../base/words.ts";
import { asset } from "../http/asset.ts";
import { html } from "../http/html.ts";
import { checkText, renderer, scalar, textareaTag } from "./renderer.ts";
import { sanitize, wordsOf } from "./sanitize.ts";

const own = (name: string): string => asset(new URL(`./editor/${name}.js`, import.meta.url));

const libraries = ["dompurify/purify.min.js", "squire-rte/dist/squire.js"].map((name) =>
  asset(import.meta.resolve(name)),
);
const scripts = html`${libraries.map((url) => html`<script defer src="${url}"></script>`)}
<script type="module" src="${own("editor")}" data-clean="${own("clean")}" data-tables="${own("tables")}"></script>`;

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
