// Who may have a file. Nothing is public until a live page, or a site's own header or footer, shows it.
import { recordsWith, type Sql, seal, sql, unseal, type X } from "#waxx";
import { EDITORS, websites } from "../website/sites.ts";

/** A link to a file, as it was uploaded or as a resized image. */
const LINK = /\/file\/(get|image)\/(\d{1,9})\b(?:\/[^\s"'?#<>,]*)?/g;

export interface Stored {
  id: number;
  key: string;
  name: string;
  type: string;
  width: number | null;
  library: boolean;
}

export const isEditor = (x: X): boolean => EDITORS.some((group) => x.usr.grp.includes(group));

/** The files that a user may list and choose: an admin's are all, an editor's the library, and anyone's their own. */
export const mine = (x: X): Sql | undefined =>
  x.usr.grp.includes("admin") ? undefined : sql`(file.library and ${isEditor(x)}) or file.usr_id = ${x.usr.id}`;

/** The ways that some HTML uses files, such as "image/12". An `<img>` is always served resized. */
const usesIn = (content: string | null): string[] =>
  [...(content ?? "").replace(/(<img[^>]* src="\/file\/)get/g, "$1image").matchAll(LINK)].map(
    ([, way, id]) => `${way}/${id}`,
  );

/** The files that a page opens to its readers. Typing the address of some record's attachment does not open that. */
export async function filesIn(
  x: X,
  { content, image_id: image }: { content: string | null; image_id: number | null },
): Promise<string[]> {
  const uses = [...new Set(usesIn(content))];
  const library = await x.db.app.exec<{ use: string }>(
    sql`select use from unnest(${uses}::text[]) as use join website_file on id = split_part(use, '/', 2)::int where library`,
  );
  return [...library.map(({ use }) => use), ...(image ? [`image/${image}`] : [])];
}

/** Adds to a page's links a key that opens these files for an hour, for a reader who has no account. */
export function withKeys(x: X, page: string, uses: string[]): string {
  const keys = new Map(uses.map((use) => [use, seal(x, `file ${use}`, Date.now() + 3_600_000)]));
  return page.replace(LINK, (link, way, id) =>
    keys.has(`${way}/${id}`) ? `${link}?token=${keys.get(`${way}/${id}`)}` : link,
  );
}

/** Every record that holds a file in a field, or with `inText` in its HTML too. */
export async function recordsUsing(x: X, id: number, inText: boolean): ReturnType<typeof recordsWith> {
  const links = inText ? ["get", "image"].flatMap((way) => [...'/"?#'].map((end) => `/file/${way}/${id}${end}`)) : [];
  return [
    ...(await recordsWith(x, ["file", "image"], { equal: id })),
    ...(await recordsWith(x, ["html"], { containing: links })),
  ];
}

/** "public" if anyone may have the file in this way, "private" if this user may, and otherwise undefined. */
export async function accessTo(x: X, file: Stored, way: "get" | "image"): Promise<"public" | "private" | undefined> {
  const use = `${way}/${file.id}`;
  const framing = (await websites(x)).some(
    (site) => use === `image/${site.logo_id}` || (file.library && usesIn(site.footer).includes(use)),
  );
  const [{ open, member, own }] = await x.db.app.exec(sql`select bool_or(groups = '{}') as open,
      bool_or(groups && array(select id from grp where name = any(${x.usr.grp}::text[]))) as member,
      exists (select from website_file as file where id = ${file.id} and (${mine(x) ?? sql`true`})) as own
    from website_page_version where live and files @> ${[use]}::text[]`);
  if (framing || open) return "public";
  if (member || own || (unseal<number>(x, `file ${use}`, x.text("token")) ?? 0) > Date.now()) return "private";
  return (await recordsUsing(x, file.id, file.library)).some(({ url }) => url) ? "private" : undefined;
}
