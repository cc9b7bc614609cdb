import { heading, html, isFragment, menu, page, withQuery, type X } from "#waxx";

/** Finds screens by their names, and records through each list's own search. */
export async function search(x: X): Promise<void> {
  const q = x.text("q").trim();
  const items = await menu(x);
  const groups = [
    {
      label: "Go to",
      found: items
        .filter(({ label }) => label.toLowerCase().includes(q.toLowerCase()))
        .map(({ label, url }) => ({ title: label, url })),
    },
  ];
  for (const { label, url, view } of q ? items : []) {
    const list = withQuery(url, { q });
    const found = ((await view?.find(x, q, 6)) ?? []).map((one) => ({ title: one.title, url: one.url ?? list }));
    groups.push({
      label,
      found: found.length > 5 ? [...found.slice(0, 5), { title: `More in ${label}…`, url: list }] : found,
    });
  }
  const hits = groups.filter(({ found }) => found.length);
  if (x.ext === "json") return x.res.json(hits);
  if (x.text("first") && hits.length) return x.res.redirect(303, hits[0].found[0].url);
  const results = hits.length
    ? hits.map(
        ({ label, found }) =>
          html`<p class="section">${label}</p>${found.map(({ title, url }) => html`<a href="${url}">${title}</a>`)}`,
      )
    : html`<p class="help">Nothing matches.</p>`;
  if (isFragment(x)) return x.out(results);
  const content = html`<div class="narrow">${heading("Search")}<div class="card"><form class="everywhere" role="search" action="/app/search">
<input type="search" name="q" value="${q}" aria-label="Search everything" placeholder="Search everything"></form><div class="found menu">${results}</div></div></div>`;
  await page(x, { title: "Search", content });
}
