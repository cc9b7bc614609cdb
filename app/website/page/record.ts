import { type Html, html, sql, view, type X } from "#waxx";
import { postButton, when } from "../../form.ts";
import { encoded } from "../address.ts";
import { originOf, websites } from "../sites.ts";
import { publish } from "./publish.ts";
import { STATES, state } from "./state.ts";

async function buttons(x: X, id: unknown, standing: string): Promise<Html> {
  const versions = await x.db.app.exec<{ live: boolean; due: string | null; uri: string; website_id: number }>(
    sql`select live, due, uri, website_id from website_page_version where page_id = ${id} and (live or due is not null)`,
  );
  const [live, waiting] = [versions.find((version) => version.live), versions.find((version) => version.due)];
  const site = (await websites(x)).find((site) => site.id === live?.website_id);
  const at = (act: string): string => `/website_page/${act}/${id}`;
  return html`<span class="badge${standing === "live" && " good"}">${STATES[standing as "live"]}${waiting && html` for ${when(waiting.due)}`}</span>
<a class="button" href="${at("preview")}">Preview</a>${standing !== "live" && postButton(at("publish"), "Publish")}
<details class="popover end"><summary class="button">More</summary><div class="panel menu">
${live && site && html`<a href="${site.is_default ? "" : originOf(x, site)}${encoded(live.uri)}">View the live page</a>`}
<a href="${at("publish")}">Schedule…</a>${postButton(at("share"), "Share the draft…")}<a href="${at("versions")}">Versions</a>
${waiting && postButton(`${at("unpublish")}?only=schedule`, "Cancel the schedule")}${live && postButton(at("unpublish"), "Take it down")}</div></details>`;
}

export const record = view("website_page", {
  has: ["id", "title", "uri", "content", "description", "image_id", "template", "website_id", state],
  many: { groups: "reader.grp" },
  groups: {
    "Search and sharing": ["description", "image_id"],
    Settings: ["template", "website_id", "state", "id"],
    "Only for these groups": ["groups"],
  },
  buttons: (x, row) => row && buttons(x, row.id, row.state ?? "draft"),
  saveAnd: {
    preview: { label: "Save and preview", run: (x, [id]) => x.res.redirect(303, `/website_page/preview/${id}`) },
    publish: { label: "Save and publish", run: (x, [id]) => publish(x, id) },
  },
});
