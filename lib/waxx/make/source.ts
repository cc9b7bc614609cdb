// The files of an app, as text. Biome formats them afterwards.
import { humanize, pluralize } from "../base/words.ts";
import { labelOf, type Sketch } from "./infer.ts";
import { identifier } from "./names.ts";
import type { Member, Reference, Related } from "./relate.ts";

export interface Target {
  db: string;
  acl: string[];
  /** The sidebar heading. */
  section: string;
}

const FORMATS = ["html", "json", "csv", "tab", "xml", "xlsx", "pdf"];
const LIST_COLUMNS = 8;

const keyText = (name: string): string => (/^\p{ID_Start}\p{ID_Continue}*$/u.test(name) ? name : JSON.stringify(name));

/** A value as TypeScript, on one line. Keys with no value are left out. */
function literal(value: unknown): string {
  if (typeof value !== "object" || Array.isArray(value)) return JSON.stringify(value).replaceAll("${", "$\\u007b");
  const pairs = Object.entries(value ?? {}).filter(([, item]) => item !== undefined);
  return `{ ${pairs.map(([name, item]) => `${keyText(name)}: ${literal(item)}`).join(", ")} }`;
}

const oneOrAll = <T>(items: T[] | undefined): T | T[] | undefined => (items?.length === 1 ? items[0] : items);
const namesOf = (fields: Sketch[]): string[] => fields.map(({ name }) => name);
const bulky = ({ column, options }: Sketch): boolean =>
  ["json", "binary"].includes(column.kind) ||
  ["html", "textarea"].includes(options.renderer ?? "") ||
  column.type === "xml";

/** The column that shows a reference by its row's title, when that title is one field. */
function titleColumn(
  plan: Related,
  { name, from, target, to }: Reference,
): { alias: string; text: string } | undefined {
  const [title] = target.title;
  const alias = `${name}_${title?.name}`
    .replace(`${name}_${name}_`, `${name}_`)
    .replace(`${name}_${name}`, `${name}_name`);
  const clashes = [...plan.fields, ...plan.members].some((other) => other.name === alias);
  if (from.length > 1 || target.title.length !== 1 || title === to[0] || clashes) return undefined;
  return { alias, text: `${alias}: ${name}.${title.name}` };
}

const referenceAt = (plan: Related, field: Sketch): Reference | undefined =>
  plan.references.find(({ from }) => from.length === 1 && from[0] === field);

function objectFile(plan: Related, { db, acl, section }: Target): string {
  const { name, dbTable, fields, keyed, remarks } = plan;
  const [constant, label] = [identifier(name), labelOf(plan)];
  const options = {
    db: db === "app" ? undefined : db,
    schema: dbTable.visible ? undefined : dbTable.schema,
    table: dbTable.name === name ? undefined : dbTable.name,
    label: label === humanize(name) ? undefined : label,
    title: oneOrAll(namesOf(plan.title)),
  };
  const nav = plan.joins
    ? ""
    : `, nav: ${literal(`${section && `${section}/`}${pluralize(label).replaceAll("/", " ")}`)}`;
  const comments = [dbTable.comment ?? [], remarks].flat().map((text) => `// ${text.replace(/\s+/g, " ")}\n`);
  return `import { crud, runs, table } from "#waxx";
import { list } from "./list.ts";
${keyed ? 'import { record } from "./record.ts";\n' : ""}
${comments.join("")}export const ${constant} = table(${literal(name)}, {
${fields.map((field) => `${keyText(field.name)}: ${literal({ ...field.options, is: oneOrAll(field.options.is) })},`).join("\n")}
}, ${literal(options)});

declare module "#waxx" {
  interface Tables { ${keyText(name)}: typeof ${constant} }
}

export default runs(crud({ list${keyed ? ", record" : ""}, acl: ${literal(acl)}${nav} }));
`;
}

function listFile(plan: Related): string {
  const { fields, keyed, title } = plan;
  // A table with no record screen has only its list, so that shows everything.
  const rank = (field: Sketch): number =>
    field.options.pkey || title.includes(field)
      ? 0
      : referenceAt(plan, field) || /^(money|select|date)$/.test(field.options.renderer ?? "")
        ? 1
        : bulky(field)
          ? 3
          : 2;
  const fit = fields.filter(
    (field) =>
      !rank(field) ||
      (field.options.renderer !== "password" &&
        field.column.kind !== "binary" &&
        (!keyed || field.column.kind !== "json")),
  );
  const chosen = keyed
    ? fit.toSorted((a, b) => rank(a) - rank(b)).slice(0, Math.max(LIST_COLUMNS, plan.dbTable.key.length))
    : fit;
  const columns = fields
    .filter((field) => chosen.includes(field) || !chosen.length)
    .flatMap((field) => {
      const reference = referenceAt(plan, field);
      const joined = reference && !field.options.pkey ? titleColumn(plan, reference) : undefined;
      const worded =
        field.column.kind === "text" ||
        Boolean(reference ? reference.target.title.length : field.options.pkey && !title.length);
      return { name: joined?.alias ?? field.name, text: joined?.text ?? field.name, worded };
    });
  const worded = columns.filter((column) => column.worded);
  const pointing = new Set(plan.references.flatMap(({ from }) => from));
  const filtered = fields.filter(
    (field) =>
      pointing.has(field) ||
      (chosen.includes(field) &&
        /^(select|boolean|date|datetime|money|number)$/.test(field.options.renderer ?? "") &&
        !field.options.pkey),
  );
  const order = title.find(({ name }) => /last|family|surname/.test(name)) ?? title[0];
  const options = {
    has: columns.map(({ text }) => text),
    searchIn: (worded.length ? worded : columns.slice(0, keyed ? plan.dbTable.key.length : undefined)).map(
      ({ name }) => name,
    ),
    matchIn: namesOf(filtered),
    order: order?.name,
    as: FORMATS,
  };
  return `import { view } from "#waxx";\n\nexport const list = view(${literal(plan.name)}, ${literal(options).replace("{ ", "{\n")});\n`;
}

/** The columns of a child row: those that must be typed, and then what else fits on a line. */
function childColumns({ plan, back }: Member): string[] {
  const own = plan.fields.filter((field) => !back.from.includes(field));
  const needed = own.filter(({ options }) => options.pkey || options.required);
  const rest = own.filter((field) => !needed.includes(field) && !bulky(field)).slice(0, Math.max(0, 7 - needed.length));
  return namesOf(own.filter((field) => needed.includes(field) || rest.includes(field)));
}

function recordFile(plan: Related): string {
  const has = plan.fields.flatMap((field) => {
    const reference = referenceAt(plan, field);
    return [field.name, (reference && titleColumn(plan, reference)?.text) ?? []].flat();
  });
  const [children, links] = [
    plan.members.filter(({ through }) => !through),
    plan.members.filter(({ through }) => through),
  ];
  const views = children.map(
    (child) =>
      `const ${identifier(child.name)} = view(${literal(child.plan.name)}, ${literal({ has: childColumns(child) })});\n\n`,
  );
  const entry = ({ name }: Member): string =>
    identifier(name) === name ? name : `${keyText(name)}: ${identifier(name)}`;
  const lines = [
    `has: ${literal(has)},`,
    children.length ? `children: { ${children.map(entry).join(", ")} },` : [],
    links.length
      ? `many: ${literal(Object.fromEntries(links.map(({ name, relation, through }) => [name, `${relation}.${through?.name}`])))},`
      : [],
    `as: ${literal(FORMATS)},`,
  ];
  return `import { view } from "#waxx";\n\n${views.join("")}export const record = view(${literal(plan.name)}, {\n${lines.flat().join("\n")}\n});\n`;
}

/** The app's files, by name. */
export const sourceOf = (plan: Related, target: Target): Record<string, string> => ({
  [`${plan.name}.ts`]: objectFile(plan, target),
  "list.ts": listFile(plan),
  ...(plan.keyed && { "record.ts": recordFile(plan) }),
});
