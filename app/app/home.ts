import { heading, html, menu, page, recentChanges, type X } from "#waxx";
import { bySection } from "../html.ts";

const MARKS = { exact: ["", ""], about: ["≈", ""], over: ["", "+"] };

export async function showHome(x: X): Promise<void> {
  const tiles = [];
  for (const { label, url, view } of (await menu(x)).sort(bySection)) {
    if (!view) continue;
    const { rows, kind } = await view.count(x);
    tiles.push(
      html`<a class="card" href="${url}">${label}<b>${MARKS[kind][0]}${rows.toLocaleString("en")}${MARKS[kind][1]}</b></a>`,
    );
  }
  const more = (await x.can("/app_history/list")) && html`<a href="/app_history/list">All changes</a>`;
  const content = tiles.length
    ? html`${heading("Home")}<div class="tiles">${tiles}</div>
<header class="heading"><h2>Recent changes</h2>${more}</header>${await recentChanges(x, { brief: true, limit: 8 })}`
    : html`${heading("Home")}<div class="empty"><h2>There is nothing here for you yet</h2>
<p>An admin can put you in a group. Meanwhile, you can <a href="/usr/account">look after your account</a>.</p></div>`;
  await page(x, { title: "Home", content });
}
