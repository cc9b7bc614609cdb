import { afterAll, expect, test } from "vitest";
import { testSite } from "#waxx/test";

const site = await testSite();
afterAll(site.close);

test("past 50,000 pages the sitemap is an index, whose parts list each page once", async () => {
  const { x } = site;
  await x.db.app.exec(`with made as (
      insert into website_page (website_id, uri, title, template)
      select (select min(id) from website), '/p' || n, 'Page', 'page' from generate_series(1, 50001) n returning *)
    insert into website_page_version (page_id, website_id, uri, title, template, words, search, live, published)
    select id, website_id, uri, title, template, '', '', true, now() from made`);
  const guest = await site.as("guest");
  const read = async (path: string) =>
    [...(await guest.get(path)).text.matchAll(/<loc>https?:\/\/[^/]*([^<]*)/g)].map((found) => found[1]);
  const parts = await read("/sitemap.xml");
  expect(parts).toEqual(["/sitemap.xml?part=1", "/sitemap.xml?part=2"]);
  const [first, second] = [await read(parts[0]), await read(parts[1])];
  const [{ count }] = await x.db.app.exec(
    "select count(*)::int from website_page_version where live and uri <> '/404'",
  );
  expect([first.length, first.length + second.length, new Set([...first, ...second]).size]).toEqual([
    50_000,
    count,
    count,
  ]);
});
