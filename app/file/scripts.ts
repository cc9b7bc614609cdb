import { asset, type Html, html } from "#waxx";

const script = (name: string): Html =>
  html`<script type="module" src="${asset(new URL(name, import.meta.url))}"></script>`;

export const uploadScript = script("./upload.js");
export const pickerScript = html`${uploadScript}${script("./picker.js")}`;
