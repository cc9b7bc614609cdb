// Errors are counted in memory and written one statement at a time, so a storm costs one connection and no more rows.
import { setTimeout as sleep } from "node:timers/promises";
import { siteUrl, sql, type X } from "#waxx";
import type { Described } from "./describe.ts";

const MOST = { waiting: 100, groups: 1000, printedInAMinute: 20, mailsInAnHour: 10 };

const OTHERS = {
  reference: "0000000000",
  message: `Errors past the first ${MOST.groups} causes. Delete some to see new ones.`,
};

interface Group extends Described {
  count: number;
  first: string;
}

const waiting = new Map<string, Group>();
let writing: Promise<void> | undefined;
let printed = { since: 0, references: new Set<string>() };

/** Each cause is printed once a minute, so the first error is there even if the database never comes back. */
function print({ reference, path, stack }: Described): void {
  if (Date.now() - printed.since > 60_000) printed = { since: Date.now(), references: new Set() };
  if (printed.references.has(reference) || printed.references.size >= MOST.printedInAMinute) return;
  printed.references.add(reference);
  console.error(`${new Date().toISOString()} Error ${reference} at ${path}\n${stack}`);
}

async function write(x: X, group: Group, count: number): Promise<void> {
  await x.db.app.transaction(async (db) => {
    const [{ full, recent }] = await db.exec<{ full: boolean; recent: number }>(sql`select count(*) >= ${MOST.groups}
      and not bool_or(reference = ${group.reference}) as full, count(*) filter (where first_seen > now() - interval '1 hour')::int as recent from app_error`);
    const { reference, message, path, stack, request, first } = full ? { ...group, ...OTHERS } : group;
    const [{ id, fresh }] =
      await db.exec(sql`insert into app_error as old (reference, message, path, count, first_seen, last_seen, stack, request)
      values (${sql.join([reference, message, path, count, first])}, now(), ${stack}, ${JSON.stringify(request)})
      on conflict (reference) do update set count = old.count + excluded.count, last_seen = now(), resolved = false,
        stack = case when old.resolved then excluded.stack else old.stack end,
        request = case when old.resolved then excluded.request else old.request end
      returning id, count = ${count} as fresh`);
    await db.exec(sql`insert into app_error_hour as old values (date_trunc('hour', now()), ${count})
      on conflict (at) do update set count = old.count + excluded.count`);
    const to = x.config.mail.errors;
    if (fresh && to && recent < MOST.mailsInAnHour)
      await x.job("mail", {
        to,
        subject: `A new error on ${x.config.site.name}`,
        text: `${message}\n\n${path}\n\n${siteUrl(x)}/app_error/record/${id}`,
      });
  });
}

async function writeAll(x: X): Promise<void> {
  for (let tries = 0; waiting.size; ) {
    const [group] = waiting.values();
    const { count } = group;
    try {
      await write(x, group, count);
      group.count -= count;
      waiting.delete(group.reference);
      if (group.count) waiting.set(group.reference, group);
      tries = 0;
    } catch {
      // The database is away. What is waiting stays, oldest first, until it is back.
      await sleep(Math.min(5000, 200 * ++tries), undefined, { ref: false });
    }
  }
  writing = undefined;
}

/** Counts an error. It waits only a moment for the database, so that the visitor is never kept waiting by it. */
export async function storeError(x: X, error: Described): Promise<void> {
  print(error);
  const group = waiting.get(error.reference);
  if (group) group.count++;
  else if (waiting.size < MOST.waiting)
    waiting.set(error.reference, { ...error, count: 1, first: new Date().toISOString() });
  writing ??= writeAll(x);
  await Promise.race([writing, sleep(250, undefined, { ref: false })]);
}
