import { Problem, sql, type Write, type X } from "#waxx";
import { wrong } from "../../form.ts";
import { checkFree, suggested } from "../address.ts";
import { websites } from "../sites.ts";

/** An address is a page's from when its draft has it until no draft, live or waiting version does. */
async function checkAddress(x: X, site: unknown, uri: string, id: unknown): Promise<void> {
  await checkFree(x, "uri", uri);
  const [other] = await x.db.app.exec(sql`
    select title from website_page where website_id = ${site} and uri = ${uri} and id <> ${id} union all
    select title from website_page_version where website_id = ${site} and uri = ${uri} and page_id <> ${id} and (live or due is not null)`);
  if (other) throw wrong("uri", `The page “${other.title}” already has this address.`);
}

export const canHave = (...asked: Parameters<typeof checkAddress>): Promise<boolean> =>
  checkAddress(...asked).then(
    () => true,
    (error) => (error instanceof Problem ? false : Promise.reject(error)),
  );

/** Gives a draft an address if it has none, and refuses one that it cannot have. */
export async function settleDraft(x: X, { action, before, values }: Write): Promise<void> {
  if (action === "delete" || (before && !("uri" in values || "website_id" in values))) return;
  if (!before) values.website_id ??= (await websites(x))[0].id;
  const { id = 0, website_id: site, uri, title } = { ...before, ...values };
  if (uri) return checkAddress(x, site, String(uri), id);
  for (let n = 1; n <= 100; n++) {
    values.uri = suggested(String(title)) + (n > 1 ? `-${n}` : "");
    if (await canHave(x, site, String(values.uri), id)) return;
  }
  throw wrong("uri", "Many pages have this title, so give this one an address.");
}
