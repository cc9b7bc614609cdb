import { difference, flash, type Html, heading, html, Problem, page, sql, wordsOf, type X } from "#waxx";
import { plainTable, postButton, when } from "../../form.ts";
import type { Content } from "../theme.ts";
import { canHave } from "./draft.ts";
import { draftOf } from "./publish.ts";
import { record } from "./record.ts";

type Version = Content & {
  id: number;
  page_id: number;
  groups: number[];
  live: boolean;
  published: string;
  usr_name: string | null;
};

const COMPARED = {
  title: "Title",
  uri: "Address",
  description: "Description",
  template: "Template",
  image_id: "Social image",
  groups: "Groups",
};

async function versionOf(x: X, id: string): Promise<Version> {
  const [version] = await x.db.app.exec<Version>(
    sql`select * from website_page_version where id = ${/^\d{1,9}$/.test(id) ? id : 0} and published is not null`,
  );
  if (!version) throw new Problem(404, "There is no such version.");
  return version;
}

function compare(older: Content & { groups: number[] }, newer: typeof older): Html {
  const texts = (page: typeof older): string[] => [
    ...Object.keys(COMPARED).map((name) => String(page[name as "title"] ?? "")),
    wordsOf(page.content ?? ""),
  ];
  const [before, after, labels] = [texts(older), texts(newer), [...Object.values(COMPARED), "Text"]];
  // Where the words are the same, the change is in the formatting, the links or the images.
  if (before.at(-1) === after.at(-1))
    [before[labels.length], after[labels.length], labels[labels.length]] = [
      older.content ?? "",
      newer.content ?? "",
      "HTML",
    ];
  const rows = labels.flatMap((label, i) =>
    before[i] === after[i] ? [] : html`<div><dt>${label}</dt><dd>${difference(before[i], after[i])}</dd></div>`,
  );
  return rows.length ? html`<dl class="changes">${rows}</dl>` : html`<p class="help">They are the same.</p>`;
}

export async function showVersions(x: X, id: string): Promise<void> {
  const draft = await draftOf(x, id);
  const versions =
    await x.db.app.exec<Version>(sql`select id, title, uri, live, published, usr_name from website_page_version
    where page_id = ${draft.id} and published is not null order by published desc`);
  if (x.ext === "json") return x.res.json(versions);
  const names = new Map([
    ["draft", "The draft"],
    ...versions.map(({ id }, i) => [String(id), `Version ${versions.length - i}`] as const),
  ]);
  const chosen = { from: x.text("from") || String(versions[0]?.id ?? "draft"), to: x.text("to") || "draft" };
  const [older, newer] = await Promise.all(
    Object.values(chosen).map((which) => (which === "draft" ? draft : versionOf(x, which))),
  );
  const select = (name: "from" | "to", label: string): Html =>
    html`<label for="${name}">${label}</label><select id="${name}" name="${name}">${[...names].map(([value, text]) => html`<option value="${value}"${value === chosen[name] && html` selected`}>${text}</option>`)}</select>`;
  const rows = versions.map((version) => [
    html`${names.get(String(version.id))} ${version.live && html`<span class="badge good">Live</span>`}`,
    version.title,
    version.uri,
    when(version.published),
    version.usr_name,
    postButton(`/website_page/restore/${version.id}`, "Restore", "link"),
  ]);
  const body = versions.length
    ? html`<div class="stack">${plainTable("Versions", ["Version", "Title", "Address", "Published", "By", ""], rows)}
<section class="card stack"><form class="actions">${select("from", "Changes from")}${select("to", "to")}<button>Compare</button></form>${compare(older, newer)}</section></div>`
    : html`<div class="empty"><h2>No versions yet</h2><p>One is kept each time the page is published.</p></div>`;
  const crumbs = [
    { label: "Pages", url: "/website_page/list" },
    { label: draft.title, url: `/website_page/record/${draft.id}` },
  ];
  await page(x, { title: "Versions", crumbs, content: html`<div class="narrow">${heading("Versions")}${body}</div>` });
}

/** Copies a version into the draft. That is an edit like any other, so the draft that it replaces is in the history. */
export async function restore(x: X, versionId: string): Promise<void> {
  const { page_id: id, uri, title, content, description, image_id, template, groups } = await versionOf(x, versionId);
  const [still] = await x.db.app.exec<{ image: number | null; groups: number[] }>(sql`select
    (select id from website_file where id = ${image_id}) as image, array(select id from grp where id = any(${groups})) as groups`);
  const free = await canHave(x, (await draftOf(x, id)).website_id, uri, id);
  const known = record.columns.find(({ name }) => name === "template")?.options.some(({ value }) => value === template);
  const restored = await record.put(x, id, {
    uri: free ? uri : undefined,
    title,
    content,
    description,
    image_id: still.image,
    template: known ? template : undefined,
    groups: still.groups,
  });
  if (x.ext === "json") return x.res.json(restored);
  const message = [
    "That version is now the draft.",
    !free && `Its address, ${uri}, has been taken since.`,
    still.groups.length < groups.length && "A group that it was limited to is gone, so check who may read it.",
    "Publish it to make it live.",
  ];
  flash(x, message.filter(Boolean).join(" "));
  x.res.redirect(303, `/website_page/record/${id}`);
}
