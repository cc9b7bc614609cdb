import { invalid } from "../base/problem.ts";
import { html } from "../http/html.ts";
import { inputTag, renderer, scalar } from "./renderer.ts";

renderer("uuid", {
  cell: (value) => html`<code>${value}</code>`,
  input: (control) => inputTag(control, { class: "code", spellcheck: "false" }),
  check(value) {
    const digits = scalar(value).trim().toLowerCase().replace(/[{}-]/g, "");
    if (!/^[0-9a-f]{32}$/.test(digits)) throw invalid("Enter a UUID, such as 123e4567-e89b-12d3-a456-426614174000.");
    return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  },
  schema: () => ({ type: "string", format: "uuid" }),
});
