import { sql, type Write, type X } from "#waxx";
import { wrong } from "../../form.ts";
import { canonical, checkFree, encoded } from "../address.ts";
import { originOf, websites } from "../sites.ts";

const LOOP = Symbol("loop");

/** The address on this site that a target names, or undefined if it is on another. */
async function localPart(x: X, siteId: number, target: string): Promise<string | undefined> {
  const site = (await websites(x)).find(({ id }) => id === siteId);
  const url = site && URL.parse(target, originOf(x, site));
  return url && (url.origin === originOf(x, site) || site.hosts.includes(url.hostname))
    ? canonical(url.pathname)
    : undefined;
}

async function isLive(x: X, siteId: unknown, uri: unknown): Promise<boolean> {
  return (
    (await x.db.app.exec(sql`select from website_page_version where live and website_id = ${siteId} and uri = ${uri}`))
      .length > 0
  );
}

/** Walks redirects to their end, so that a visitor takes one hop. `null` ends at a page that is not live. */
async function walk(
  x: X,
  siteId: number,
  uri: string,
  seen: Set<string>,
): Promise<string | null | undefined | typeof LOOP> {
  if (seen.has(uri)) return LOOP;
  const [step] = await x.db.app.exec<{ target: string | null; uri: string | null; website_id: number }>(sql`
    select target, live.uri, live.website_id from website_redirect redirect
      left join website_page_version live on live.page_id = redirect.page_id and live.live
    where redirect.website_id = ${siteId} and source = ${uri}`);
  if (!step) return undefined;
  if (!step.target) {
    const other = (await websites(x)).find(({ id }) => id === step.website_id && id !== siteId);
    return step.uri && (other ? originOf(x, other) : "") + encoded(step.uri);
  }
  const next = await localPart(x, siteId, step.target);
  if (!next) return step.target;
  if (await isLive(x, siteId, next)) return encoded(next) + step.target.replace(/^[^?#]*/, "");
  const further = await walk(x, siteId, next, seen.add(uri));
  return further === undefined ? step.target : further;
}

/** Where an address that has no page leads, if anywhere. */
export async function follow(x: X, siteId: number, uri: string): Promise<string | undefined> {
  const end = await walk(x, siteId, uri, new Set());
  return typeof end === "string" ? end : undefined;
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
  if ((await walk(x, Number(after.website_id), String(after.source), new Set())) === LOOP)
    throw wrong("target", "This would lead back to where it began.");
  await x.db.app.exec(
    sql`delete from website_missing where website_id = ${after.website_id} and uri = ${after.source}`,
  );
}
