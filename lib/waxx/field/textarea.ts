import { html } from "../http/html.ts";
import { renderer, textareaTag } from "./renderer.ts";

renderer("textarea", {
  show: (value) => html`<span class="lines">${value}</span>`,
  input: (control) => textareaTag(control),
  wide: true,
});
