import { refusal } from "../auth/acl.ts";
import { unseal } from "../auth/seal.ts";
import { Problem } from "../base/problem.ts";
import { listed, lower } from "../base/words.ts";
import { columnOf } from "../db/catalog.ts";
import type { Stored } from "../db/dialect.ts";
import { sql } from "../db/sql.ts";
import { pathKey } from "../http/path.ts";
import type { X } from "../http/x.ts";
import { writable } from "./access.ts";
import { consequences, tally } from "./cascade.ts";
import { explain } from "./explain.ts";
import type { Past } from "./history.ts";
import { homeShape, homeUrl } from "./home.ts";
import { valuesOf } from "./key.ts";
import { allowedKeys, lockRows } from "./lock.ts";
import type { Model } from "./model.ts";
import { partsFor } from "./parts.ts";
import { batchOf, checkResult, together } from "./save.ts";
import type { Shape } from "./shape.ts";
import { type Change, store } from "./store.ts";
import { modelNamed } from "./undeclared.ts";

export function parseSubject(subject: string): { model: Model | undefined; key: string[] } {
  const slash = subject.indexOf("/");
  return { model: modelNamed(subject.slice(0, slash)), key: pathKey(subject.slice(slash + 1)) };
}

const blocked = (reason: string): Problem => new Problem(409, `This cannot be undone: ${reason}. Nothing was changed.`);

/** The view that a row is put back through, once this user is known to be allowed to do the same by hand. */
async function viewFor(x: X, past: Past, model: Model): Promise<Shape | undefined> {
  const { model: root, key } = parseSubject(past.owner ?? past.subject);
  const shape = root && homeShape(x, root, "record");
  if (!root || !shape) throw blocked(`${lower(root?.plural ?? "these records")} have no record screen`);
  const [meth, target] =
    past.owner || (past.before && past.after) ? ["post", key] : past.before ? ["post"] : ["delete", key];
  if (!(await x.can(homeUrl(x, root, "record", target) as string, meth))) throw refusal(x);
  if (!past.owner) return shape;
  const part = shape.parts.find((part) => part.shape.model === model);
  if (part && !(await partsFor(x, shape, "write")).includes(part)) throw refusal(x);
  return part?.shape;
}

/** "Person 12 was changed by ada@example.com": who came after. */
async function since(x: X, past: Past, model: Model, what: string): Promise<Problem> {
  const [later] = await x.db.app.exec<Past>(sql`select usr_name, at from app_history
    where subject = ${past.subject} and id > ${past.id} and batch not in (${past.batch}, ${batchOf(x)}) order by id desc limit 1`);
  const who = later ? ` by ${later.usr_name ?? "the site"} on ${later.at.slice(0, 16).replace("T", " at ")}` : "";
  return blocked(`${lower(model.label)} ${parseSubject(past.subject).key.join(", ")} ${what}${who}`);
}

/** The change that reverses one entry, given the row as it is now. */
async function reverse(x: X, past: Past, model: Model, now: Stored | undefined, open?: string[]): Promise<Change> {
  const fieldFor = (column: string) => model.all.find((field) => field.column.name === column);
  const settable = (row: Stored): Stored =>
    Object.fromEntries(
      Object.entries(row).filter(
        ([name]) => (columnOf(model.dbTable, name) ?? { generated: "computed" }).generated !== "computed",
      ),
    );
  if (!past.after) {
    if (now) throw await since(x, past, model, "has been added again");
    const rest = past.sealed ? unseal<Stored>(x, "history", past.sealed) : {};
    if (!rest) throw blocked("part of the row was sealed with a secret that the site no longer has");
    const exact = settable({ ...past.before, ...rest });
    return { action: "insert", exact, values: valuesOf(model, exact), prefix: "" };
  }
  if (!now) throw await since(x, past, model, "has since been deleted");
  // Only hooks set a read-only field, such as a time of last change, so it stands in nobody's way.
  const columns = Object.keys(settable(past.after)).filter((column) => !fieldFor(column)?.readonly);
  if (columns.some((column) => fieldFor(column)?.renderer.secret)) throw blocked("history does not keep passwords");
  const differing = columns
    .filter((column) => now[column] !== past.after?.[column])
    .map((column) => lower(fieldFor(column)?.label ?? column));
  if (differing.length) throw await since(x, past, model, `has since had its ${listed(differing)} changed`);
  if (!past.before) return { action: "delete", before: now, values: {}, prefix: "" };
  if (open && columns.some((column) => !open.includes(column))) throw refusal(x);
  const exact = settable(past.before);
  return { action: "update", before: now, exact, values: valuesOf(model, exact), prefix: "" };
}

/** Reverses neighbouring entries of one table, no two for the same row. */
async function undoRun(x: X, run: Past[]): Promise<void> {
  const { model } = parseSubject(run[0].subject);
  if (!model) throw blocked("its table is gone");
  let shape: Shape | undefined;
  for (const past of run[0].owner ? [run[0]] : run) shape = await viewFor(x, past, model);
  const open = shape && (await writable(x, shape, "update")).map((column) => column.column?.name ?? "");
  const keys = run.map((past) => parseSubject(past.subject).key);
  const bare: Shape = {
    file: "",
    model,
    columns: [],
    joins: new Map(),
    search: [],
    filters: [],
    order: [],
    params: [],
    parts: [],
    writable: true,
  };
  const rows = model.key.length ? await lockRows(x, bare, keys) : [];
  const present = keys.filter((_, i) => rows[i]);
  if (shape && (await allowedKeys(x, shape, present)).size < present.length) throw refusal(x);
  const changes: Change[] = [];
  for (const [i, past] of run.entries()) changes.push(await reverse(x, past, model, rows[i], open));
  const going = changes.filter((change) => change.action === "delete").map((change) => change.before as Stored);
  const effects = going.length ? await consequences(x, model, going, {}) : [];
  if (effects.length)
    throw blocked(`${tally(effects, "cascade") || tally(effects, "change")} added since would be lost`);
  try {
    await model.db.transaction(() => store(x, model, changes, run[0].owner ?? undefined));
  } catch (error) {
    throw await explain(x, model, changes, error);
  }
  if (shape) await checkResult(x, shape, changes);
}

function runsOf(entries: Past[]): Past[][] {
  const kind = (past: Past): string => `${past.subject.split("/", 1)} ${past.owner} ${!past.before} ${!past.after}`;
  const runs: Past[][] = [];
  const seen = new Set<string>();
  for (const [i, past] of entries.entries()) {
    if (!i || kind(past) !== kind(entries[i - 1]) || seen.has(past.subject)) {
      runs.push([]);
      seen.clear();
    }
    runs[runs.length - 1].push(past);
    seen.add(past.subject);
  }
  return runs;
}

/** Reverses the writes of one transaction, all or none, and gives the batch that would reverse this in turn. */
export async function undo(x: X, batch: string): Promise<{ batch: string; entries: Past[] }> {
  const known = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(batch);
  const entries = known
    ? await x.db.app.exec<Past>(sql`select * from app_history where batch = ${batch} order by id desc`)
    : [];
  if (!entries.length) throw new Problem(404, "There is no such change in the history.");
  const models = [...new Set(entries.map((past) => past.subject.split("/", 1)[0]))].flatMap(
    (name) => modelNamed(name) ?? [],
  );
  const owners = [...new Set(entries.flatMap((past) => past.owner ?? []))].map(parseSubject);

  /** Rows that were edited through a record may be touched only if that record may. */
  const allowedOwners = (): Promise<boolean[]> =>
    Promise.all(
      owners.map(async ({ model, key }) => {
        const shape = model && homeShape(x, model, "record");
        return !shape?.where || (await allowedKeys(x, shape, [key])).size > 0;
      }),
    );

  async function work(): Promise<string> {
    const before = await allowedOwners();
    // A row may need another that comes back later in the list, so a run that fails for want of one is tried again.
    for (let waiting = runsOf(entries); waiting.length; ) {
      const failed: Past[][] = [];
      let last: unknown;
      for (const run of waiting) {
        await x.db.app
          .transaction(() => undoRun(x, run))
          .catch((error) => {
            if (
              !(error instanceof Problem) ||
              !models.some(({ db }) => db.dialect.refusal(error.cause)?.reason === "reference")
            )
              throw error;
            failed.push(run);
            last = error;
          });
      }
      if (failed.length === waiting.length) throw last;
      waiting = failed;
    }
    if ((await allowedOwners()).some((after, i) => !after && !before[i])) throw refusal(x);
    return batchOf(x);
  }

  try {
    const elsewhere = [...Map.groupBy(models, (model) => model.db).values()].map(([model]) => model);
    const nested = elsewhere.reduce((inner, model) => () => together(x, model, inner), work);
    return { batch: await nested(), entries };
  } catch (error) {
    const problem = models.length ? await explain(x, models[0], [], error) : error;
    if (!(problem instanceof Problem) || !problem.cause) throw problem;
    throw new Problem(
      409,
      `This cannot be undone. ${problem.message.replace("Nothing was saved. ", "")} Nothing was changed.`,
    );
  }
}
