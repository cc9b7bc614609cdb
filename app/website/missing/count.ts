import { sql, type X } from "#waxx";

/** The list keeps this many of the most requested, and as many of the latest, so that a new one can climb. */
const KEPT = 250;

let hits = new Map<string, number>();

/** Writes the counts that have gathered. */
export async function saveMissing(x: X): Promise<void> {
  const rows = [...hits]
    .sort()
    .map(([key, hits]) => ({ website_id: Number.parseInt(key, 10), uri: key.slice(key.indexOf("/")), hits }));
  if (!rows.length) return;
  hits = new Map();
  await x.db.app.exec(sql`insert into website_missing (website_id, uri, hits)
    select website_id, uri, hits from json_populate_recordset(null::website_missing, ${JSON.stringify(rows)})
    on conflict (website_id, uri) do update set hits = website_missing.hits + excluded.hits, last_seen = now()`);
  await x.db.app.exec(sql`delete from website_missing where (website_id, uri) not in (
    (select website_id, uri from website_missing order by hits desc, last_seen desc limit ${KEPT})
    union (select website_id, uri from website_missing order by last_seen desc limit ${KEPT}))`);
}

/** Counts a request for an address that has nothing. Counts gather for a second, so a flood costs one write. */
export function noteMissing(x: X, siteId: number, uri: string): void {
  const key = siteId + uri;
  if (Buffer.byteLength(uri) > 500 || (hits.size >= KEPT && !hits.has(key))) return;
  if (!hits.size) setTimeout(() => saveMissing(x).catch(() => {}), 1000).unref();
  hits.set(key, (hits.get(key) ?? 0) + 1);
}
