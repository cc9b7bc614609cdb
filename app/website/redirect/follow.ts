import { sql, type Write, type X } from "#waxx";
import { wrong } from "../../form.ts";
import { canonical, checkFree, encoded } from "../address.ts";
import { originOf, websites } from "../sites.ts";

const LOOP = Symbol("loop");

async function isLive(x: X, siteId: unknown, uri: unknown): Promise<boolean> {
  return (
    (await x.db.app.exec(sql`select from website_page_version where live and website_id = ${siteId} and uri = ${uri}`))
      .length > 0
  );
}

/** Walks redirects to their end, on any of our sites, so that a visitor takes one hop. */
async function walk(x: X, siteId: number, source: string): Promise<string | undefined | typeof LOOP> {
  const sites = await websites(x);
  const origin = (id: number): string => originOf(x, sites.find((site) => site.id === id) ?? sites[0]);
  const seen = new Set<string>();
  let [at, uri, end, search, hash] = [siteId, source, undefined as string | undefined, "", ""];
  const link = (id: number, path: string): string => (id === siteId ? "" : origin(id)) + path + search + hash;
  while (!seen.has(at + uri)) {
    seen.add(at + uri);
    const [step] = await x.db.app.exec<{ target: string | null; uri: string | null; website_id: number }>(sql`
      select target, live.uri, live.website_id from website_redirect redirect
        left join website_page_version live on live.page_id = redirect.page_id and live.live
      where redirect.website_id = ${at} and source = ${uri}`);
    if (!step) return end;
    if (!step.target) return step.uri ? link(step.website_id, encoded(step.uri)) : undefined;
    const url = new URL(step.target, origin(at));
    const next = step.target.startsWith("/")
      ? at
      : sites.find(({ id, hosts }) => hosts.includes(url.hostname) || origin(id) === url.origin)?.id;
    if (!next) return step.target;
    [at, uri, search, hash] = [next, canonical(url.pathname), url.search || search, url.hash || hash];
    if (await isLive(x, at, uri)) return link(at, encoded(uri));
    // Two slashes would make the first part a host name.
    end = link(at, url.pathname.replace(/^\/+/, "/"));
  }
  return LOOP;
}

/** Where an address that has no page leads, if anywhere. */
export async function follow(x: X, siteId: number, uri: string): Promise<string | undefined> {
  const end = await walk(x, siteId, uri);
  return end === LOOP ? undefined : end;
}

export async function checkRedirect(x: X, { action, before, values }: Write): Promise<void> {
  if (action === "delete") return;
  if (!before) values.website_id ??= (await websites(x))[0].id;
  const { website_id: site, source, page_id: page, target } = { ...before, ...values };
  if (!page === !target) throw wrong("target", "Choose a page or give an address, and not both.");
  await checkFree(x, "source", String(source));
  if (await isLive(x, site, source))
    throw wrong("source", "A live page has this address. Move it or take it down first.");
}

export async function tidyUp(x: X, { after }: Write): Promise<void> {
  if (!after) return;
  if ((await walk(x, Number(after.website_id), String(after.source))) === LOOP)
    throw wrong("target", "This would lead back to where it began.");
  await x.db.app.exec(
    sql`delete from website_missing where website_id = ${after.website_id} and uri = ${after.source}`,
  );
}
