// Which tables get apps, and under which names.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { mistake } from "../base/problem.ts";
import { listed, suggest } from "../base/words.ts";
import type { DbTable } from "../db/catalog.ts";
import { tables } from "../model/table.ts";
import { objectFiles } from "../site/load.ts";
import { snake } from "./names.ts";

export const EXAMPLES = ["hello", "company", "person", "product", "invoice", "invoice_item"];

/** The starter's tables that no app declares. Those that one does are left out as any declared table is. */
const OWN =
  /^(waxx_migration|usr_(session|token|link|recovery|attempt)|app_(history|filter|error_hour)|website_(page_version|missing))$/;

export const isStarters = ({ name, visible, schema }: DbTable, db: string): boolean =>
  name === "waxx_migration" || (db === "app" && ((visible && OWN.test(name)) || schema === "example"));

/** The table that someone means by "invoice", "Invoice" or "sales.invoice". */
export function tableNamed(given: string, all: DbTable[], schema?: string): DbTable {
  const near = all.filter((table) => (schema ? table.schema === schema : table.visible));
  const ways = [
    near.filter(({ name }) => name === given),
    all.filter((table) => `${table.schema}.${table.name}` === given),
    near.filter(({ name }) => snake(name) === snake(given)),
  ];
  const [found, other] = ways.find((way) => way.length) ?? [];
  if (other) throw mistake(`"${given}" could be ${found.name} or ${other.name}. Spell it as the database does.`);
  if (found) return found;
  const elsewhere = all.find(({ name }) => name === given);
  const hint = elsewhere
    ? ` Did you mean ${elsewhere.schema}.${given}?`
    : suggest(
        given,
        near.map(({ name }) => name),
      );
  throw mistake(`There is no table named "${given}".${hint}\nTo make a new table, add --fields.`);
}

/** Fails, before anything is written, if any of these names is taken. Each comes with the table that wants it. */
export function checkNames(root: string, wanted: [name: string, table: string][]): void {
  const apps = new Set([...objectFiles(join(root, "app")).map(({ name }) => name), ...tables.keys()]);
  const clashes = [...Map.groupBy(wanted, ([name]) => name)].flatMap(([name, same]) => {
    const which = listed(same.map(([, table]) => `"${table}"`));
    if (!name) return { name, text: `${which} has no letter or digit to make a name of.` };
    if (same.length > 1) return { name, text: `${which} would both be named ${name}.` };
    if (name === "list" || name === "record") return { name, text: `${which} would need two files named ${name}.ts.` };
    return apps.has(name) || existsSync(join(root, "app", name))
      ? { name, text: `${which} would be named ${name}, which is taken.` }
      : [];
  });
  if (!clashes.length) return;
  const examples = clashes.some(({ name }) => EXAMPLES.includes(name))
    ? ["Remove the example apps: waxx unmake --examples"]
    : [];
  const ways = [
    ...examples,
    "Put a prefix on every name: add --prefix my_",
    "Make that table first, on its own with a prefix, and then the rest",
  ];
  throw mistake(
    `${clashes.map(({ text }) => text).join("\n")}\nNothing was written. The ways out:\n${ways.map((way) => `  ${way}`).join("\n")}`,
  );
}
