import { html, sql, type X } from "#waxx";
import { encoded } from "./address.ts";
import { originOf, websiteOf } from "./sites.ts";
import { NOT_FOUND } from "./visit.ts";

/** The most that one sitemap may list. A larger site gets an index of several. */
const MOST = 50_000;

export async function sitemap(x: X): Promise<void> {
  const site = await websiteOf(x);
  const origin = originOf(x, site);
  const pages = await x.db.app.exec<{
    uri: string;
    published: string;
  }>(sql`select uri, published from website_page_version
    where live and website_id = ${site.id} and groups = '{}' and uri <> ${NOT_FOUND} order by uri`);
  const part = Number(x.text("part")) || 0;
  const [tag, entries] =
    pages.length > MOST && !part
      ? [
          "sitemapindex",
          Array.from(
            { length: Math.ceil(pages.length / MOST) },
            (_, i) => html`<sitemap><loc>${origin}/sitemap.xml?part=${i + 1}</loc></sitemap>\n`,
          ),
        ]
      : [
          "urlset",
          pages
            .splice(Math.max(0, part - 1) * MOST, MOST)
            .map(
              ({ uri, published }) =>
                html`<url><loc>${origin}${encoded(uri)}</loc><lastmod>${published.replace(/\.\d+/, "")}</lastmod></url>\n`,
            ),
        ];
  x.res
    .type("xml")
    .send(
      html`<?xml version="1.0" encoding="UTF-8"?>\n<${tag} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n${entries}</${tag}>\n`,
    );
}

export async function robots(x: X): Promise<void> {
  const closed = x.config.env === "stage" ? "/" : "/usr/";
  x.res
    .type("text")
    .send(`User-agent: *\nDisallow: ${closed}\n\nSitemap: ${originOf(x, await websiteOf(x))}/sitemap.xml\n`);
}
