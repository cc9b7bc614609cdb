// What a table's columns say about its fields.
import { humanize } from "../base/words.ts";
import type { DbColumn, DbTable } from "../db/catalog.ts";
import type { FieldOptions, Renderers } from "../field/field.ts";
import { rendererFor } from "../field/renderer.ts";
import { claim, singular, snake } from "./names.ts";

export interface Sketch {
  name: string;
  column: DbColumn;
  options: FieldOptions & { is?: string[] };
}

/** A table as it will be declared, or as an app already declares it. */
export interface Plan {
  name: string;
  dbTable: DbTable;
  fields: Sketch[];
  title: Sketch[];
  /** It has a key, so its rows can be opened and changed. */
  keyed: boolean;
  /** What its owner should know. Each becomes a comment. */
  remarks: string[];
}

const SECRET =
  /(^|_)(pass(word|wd|phrase)?|pwd|secrets?|tokens?|salt|hash|otp|totp|credentials?|(api|private|access|encryption)_?key)(_|$)|password/;
const PROSE = /(^|_)(notes|description|body|content|comments?|bio|biography|summary|message|remarks|details|text)$/;
const MONEY =
  /(^|_)(price|total|subtotal|amount|cost|salary|fee|balance|freight|tax|budget|revenue|payment|money)(_|$)/;

function rendererOf(column: DbColumn, name: string): keyof Renderers {
  // A domain's name says as much as the column's.
  const named = (pattern: RegExp): boolean =>
    pattern.test(name) || (!/^(text|character)/.test(column.type) && pattern.test(snake(column.type)));
  if (column.kind === "decimal" && named(MONEY)) return "money";
  if (column.kind !== "text") return rendererFor(column);
  if (named(/(^|_)e_?mail(_address)?$/)) return "email";
  if (named(/^(url|website|web_site|home_?page)(_url)?$/)) return "url";
  if (named(/(^|_)html$/)) return "html";
  return PROSE.test(name) && (column.length ?? Infinity) > 100 ? "textarea" : "text";
}

/** The values that a rule such as `status in ('new', 'done')` allows. */
function checkedOptions({ constraints }: DbTable, column: DbColumn): string[] | undefined {
  const rule =
    constraints.find(({ rule, columns }) => rule && columns.length === 1 && columns[0] === column.name)?.rule ?? "";
  const bare = rule.replace(/'(?:[^']|'')*'/g, "?").replace(/::[a-z ]+(\[\])?|[()\s]/gi, "");
  if (column.kind !== "text" || !/^[^?<>!=]+(=ANYARRAY\[[?,]+\]|(?<!not)in[?,]+)$/i.test(bare)) return undefined;
  return [...rule.matchAll(/'((?:[^']|'')*)'/g)].map((found) => found[1].replaceAll("''", "'"));
}

function sketchOf(table: DbTable, column: DbColumn, name: string, asked?: keyof Renderers): Sketch {
  const pkey = table.key.includes(column.name);
  const filled = column.hasDefault || column.generated !== undefined;
  const options = checkedOptions(table, column);
  const serial = pkey && filled && table.key.length === 1 && column.constant === undefined;
  const renderer = asked ?? (serial ? "id" : options ? "select" : rendererOf(column, name));
  return {
    name,
    column,
    options: {
      pkey: pkey || undefined,
      column: name === column.name ? undefined : column.name,
      // A key is one line, whatever it is called.
      renderer: renderer === "text" || (pkey && renderer === "textarea") ? undefined : renderer,
      options,
      required: (!column.nullable && !filled && !pkey && column.kind !== "boolean") || undefined,
      readonly: (column.generated !== undefined && renderer !== "id") || undefined,
      help: column.comment?.replace(/\s+/g, " ").trim() || undefined,
    },
  };
}

function titleOf(name: string, table: DbTable, fields: Sketch[]): Sketch[] {
  const words = fields.filter(
    ({ column, options }) => column.kind === "text" && !/html|password/.test(options.renderer ?? ""),
  );
  const called = (...names: string[]): Sketch[] =>
    names.flatMap((wanted) => words.filter((field) => field.name.replaceAll("_", "") === wanted.replaceAll("_", "")));
  const noun = singular(snake(table.name));
  const person = called("first_name", "given_name", "last_name", "family_name", "surname");
  const guesses = [
    called("name", "full_name", "display_name", `${noun}_name`, `${singular(name)}_name`).slice(0, 1),
    person,
    called("title", "subject", "label", noun, "company_name", "user_name", "login"),
    words.filter((field) => /(?<!(ship|file|type|user))_(name|title)$/.test(field.name)),
    words.filter(({ column }) => table.uniques.some((unique) => unique.length === 1 && unique[0] === column.name)),
    called("code", "sku", "email", "description", `${noun}_description`),
  ];
  const found = guesses.find((guess) => guess.length) ?? [];
  return found === person ? person : found.slice(0, 1);
}

/** `asked` has the renderers that were named for a new table's columns. */
export function planFor(dbTable: DbTable, name: string, asked?: Map<string, keyof Renderers>): Plan {
  const plan: Plan = { name, dbTable, fields: [], title: [], keyed: false, remarks: [] };
  const taken = new Set(["constructor", "then"]);
  for (const [i, column] of dbTable.columns.entries()) {
    const field = snake(column.name) || `column_${i + 1}`;
    const secret =
      SECRET.test(field) &&
      !/_(id|type|kind)$/.test(field) &&
      ["text", "binary", "uuid", "json", "array"].includes(column.kind);
    const needed =
      !column.nullable && !column.hasDefault && !dbTable.view
        ? " It has no default, so rows cannot be added here without it."
        : "";
    if (secret && !asked)
      plan.remarks.push(`${column.name} is left off the screens, since it is named like a secret.${needed}`);
    else if (column.type === "tsvector")
      plan.remarks.push(`${column.name} is left off the screens, since it is a search index.`);
    else plan.fields.push(sketchOf(dbTable, column, claim(field, taken), asked?.get(column.name)));
  }
  plan.keyed =
    dbTable.key.length > 0 && plan.fields.filter(({ options }) => options.pkey).length === dbTable.key.length;
  if (!plan.keyed) {
    for (const { options } of plan.fields) options.pkey = undefined;
    plan.remarks.push(
      `${dbTable.name} ${dbTable.view ? "is a view" : "has no key to show"}, so its list can only be read.`,
    );
  }
  plan.title = titleOf(name, dbTable, plan.fields);
  return plan;
}

export const labelOf = ({ dbTable }: Plan): string => humanize(singular(snake(dbTable.name))) || dbTable.name;
