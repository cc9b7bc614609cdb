import { asset, type Html, html, type MenuItem, menu, type Page, takeFlash, template, toast, type X } from "#waxx";

const beside = (name: string): URL => new URL(`./html/${name}`, import.meta.url);

const admin = template(beside("admin.eta"));
const [style, icon] = [asset(beside("admin.css")), asset(beside("icon.svg"))];
// The finder comes before the form, which gives focus to inputs that the finder makes.
const scripts = [
  import.meta.resolve("htmx.org/dist/htmx.min.js"),
  ...["shell.js", "palette.js", "finder.js", "list.js", "cell.js", "form.js", "keep.js"].map(beside),
].map(asset);
const head = html`<link rel="stylesheet" href="${style}"><link rel="icon" href="${icon}">
${scripts.map((url, i) => html`<script ${i ? html`type="module"` : "defer"} src="${url}"></script>`)}`;

/** The sidebar's headings that come last, in this order. Any other comes before them. */
const LAST = ["Website", "Accounts", "System"];

export const bySection = (a: MenuItem, b: MenuItem): number =>
  LAST.indexOf(a.section) - LAST.indexOf(b.section) || a.section.localeCompare(b.section);

/** The layout of every admin screen, and of the sign-in screens. */
export async function adminPage(x: X, { title, content, crumbs = [] }: Page): Promise<Html> {
  const items = await menu(x);
  const sections = [...Map.groupBy(items, (item) => item.section)].sort(([, [a]], [, [b]]) => bySection(a, b));
  const current =
    items.find(({ url }) => url === `/${x.app}/${x.act}`) ??
    items.find(({ app, view }) => app === x.app && view && crumbs.length);
  const message = takeFlash(x);
  return admin({
    title,
    content,
    crumbs,
    head,
    icon,
    sections,
    current,
    home: x.app === "app" && x.act === "home",
    usr: x.usr.name,
    site: x.config.site.name,
    env: x.config.env,
    theme: x.ua.theme,
    toast: message && toast(message),
  });
}
