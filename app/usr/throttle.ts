// Limits on guessing. docs/security.md explains why a stranger cannot use them to lock the owner out.
import { hashToken, newToken, Problem, seal, sql, unseal, type X } from "#waxx";

const WINDOW = "15 minutes";
/** Failures allowed in the window. One address runs out before the account does, so one stranger cannot close it. */
const MOST = { pair: 10, account: 15, address: 15 };

const cookie = (x: X): string =>
  `${x.req.secure || x.config.site.url?.startsWith("https:") ? "__Host-" : ""}waxx_device`;

/** One IPv6 customer has a whole /64. */
function addressOf({ req: { ip } }: X): string {
  if (!ip.includes(":")) return ip;
  const [head, tail = []] = ip.split("::").map((half) => half.split(":").filter(Boolean));
  return [...head, ...Array(Math.max(0, 8 - head.length - tail.length)).fill("0"), ...tail].slice(0, 4).join(":");
}

/** Marks this browser as one that the user has signed in from. It gets an allowance of its own, and nothing else. */
export function rememberDevice(x: X, name: string): void {
  x.res.cookie(cookie(x), seal(x, "device", [name.toLowerCase(), newToken()]), { maxAge: 365 * 24 * 3600 });
}

async function bucketsFor(x: X, kind: string, given: string): Promise<[string, number][]> {
  // The database lowers the name, as it does to find the user, so that no spelling gets a fresh allowance.
  const [{ name, usual }] = await x.db.app.exec<{ name: string; usual: boolean }>(sql`select lower(${given}) as name,
    exists (select from usr where lower(usr_name) = lower(${given}) and last_ip = ${x.req.ip}) as usual`);
  const [owner, device] = unseal<string[]>(x, "device", x.req.cookies[cookie(x)]) ?? [];
  if (owner === given.toLowerCase()) return [[`${kind} device ${device}`, MOST.pair]];
  const address = addressOf(x);
  const buckets: [string, number][] = [
    [`${kind} pair ${address} ${name}`, MOST.pair],
    [`${kind} address ${address}`, MOST.address],
  ];
  return usual ? buckets : [...buckets, [`${kind} account ${name}`, MOST.account]];
}

/**
 * Runs a try at a password or code, unless too many have failed. The try is counted first and given back if it
 * succeeds, so that many at once cannot slip past the count.
 */
export async function throttled(x: X, kind: string, name: string, attempt: () => Promise<boolean>): Promise<boolean> {
  const buckets = (await bucketsFor(x, kind, name)).map(([bucket, most]) => [hashToken(bucket), most] as const);
  await x.db.app.transaction(async (db) => {
    for (const [bucket, most] of buckets) {
      const [{ failures, wait }] = await db.exec<{ failures: number; wait: number }>(sql`
        insert into usr_attempt as old values (${bucket}, 1, now() + ${WINDOW}::interval) on conflict (bucket) do update
        set failures = case when old.ends > now() then old.failures + 1 else 1 end,
          ends = case when old.ends > now() then old.ends else excluded.ends end
        returning failures, ceil(extract(epoch from ends - now()))::int as wait`);
      if (failures > most)
        throw new Problem(429, `There have been too many tries. Try again in ${Math.ceil(wait / 60)} minutes.`, {
          headers: { "Retry-After": String(wait) },
        });
    }
  });
  if (!(await attempt())) return false;
  for (const [bucket] of buckets)
    await x.db.app.exec(sql`update usr_attempt set failures = greatest(failures - 1, 0) where bucket = ${bucket}`);
  return true;
}
