import { html } from "../http/html.ts";
import { renderer } from "./renderer.ts";

renderer("text", { show: (value) => html`<span class="lines">${value}</span>` });
