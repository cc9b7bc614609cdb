// What foreign keys say about how tables are shown together.
import { pluralize } from "../base/words.ts";
import type { DbTable, ForeignKey } from "../db/catalog.ts";
import type { Plan, Sketch } from "./infer.ts";
import { claim, singular, snake } from "./names.ts";

/** A foreign key, as the relation that its table declares. */
export interface Reference {
  name: string;
  key: ForeignKey;
  from: Sketch[];
  target: Plan;
  to: Sketch[];
}

/** Rows that are edited on a record: its children, or with `through` the far side of a join table. */
export interface Member {
  name: string;
  relation: string;
  plan: Plan;
  back: Reference;
  through?: Reference;
}

export interface Related extends Plan {
  references: Reference[];
  members: Member[];
  /** It only joins two other tables. */
  joins: boolean;
}

const fieldsOf = (plan: Plan, columns: string[]): Sketch[] =>
  columns.flatMap((name) => plan.fields.find(({ column }) => column.name === name) ?? []);

function declare(name: string, from: Sketch[], target: Plan, to: Sketch[]): void {
  // Always a left join, so that no row is ever missing from its list.
  for (const [i, { options }] of from.entries())
    options.is = [...(options.is ?? []), `${name}:${target.name}.${to[i].name}+`];
}

function referencesOf(plan: Plan, known: Map<DbTable, Plan>, taken: Set<string>): Reference[] {
  const unique = new Map(plan.dbTable.references.map((key) => [`${key.columns} ${key.to.schema} ${key.to.name}`, key]));
  const place = (key: ForeignKey): number => plan.dbTable.columns.findIndex(({ name }) => name === key.columns[0]);
  return [...unique.values()]
    .sort((a, b) => place(a) - place(b))
    .flatMap((key) => {
      const target = known.get(key.to);
      if (!target)
        plan.remarks.push(
          `${key.columns.join(", ")} refers to ${key.to.name}, which has no app, so it is typed as a plain value.`,
        );
      const [from, to] = [fieldsOf(plan, key.columns), target ? fieldsOf(target, key.toColumns) : []];
      if (!target || from.length < key.columns.length || to.length < from.length) return [];
      if (target.name === "usr")
        plan.remarks.push(`${key.columns[0]} offers each user's address to whoever may set it or filter by it.`);
      const stem = from.length === 1 ? from[0].name.replace(/(^|_)(id|code|key|no|uuid)$/, "") : "";
      const name = claim(
        stem && stem !== plan.name ? stem : target === plan ? "parent" : singular(snake(key.to.name)) || "other",
        taken,
      );
      declare(name, from, target, to);
      for (const { options } of from) options.renderer = undefined;
      return { name, key, from, target, to };
    });
}

/** Two required references and nothing else to type: perhaps a key of its own, or a time that the database fills in. */
function onlyJoins({ keyed, fields, references }: Related): boolean {
  const linking = references.flatMap(({ from }) => from);
  const incidental = ({ column, options }: Sketch): boolean =>
    options.renderer === "id" || (column.hasDefault && column.kind.startsWith("timestamp"));
  return (
    keyed &&
    references.length === 2 &&
    linking.every(({ column }) => !column.nullable) &&
    new Set(linking).size === linking.length &&
    fields.every((field) => linking.includes(field) || incidental(field))
  );
}

/** Whether a table's rows are parts of the row that they refer to, as an invoice's lines are. */
function belongs(child: Related, { key, from, target }: Reference): boolean {
  const { dbTable } = child;
  const oneToOne = dbTable.uniques.some((unique) => unique.every((column) => key.columns.includes(column)));
  if (!child.keyed || target.dbTable === dbTable || oneToOne || from.some(({ column }) => column.nullable))
    return false;
  const leads = key.columns.every((column, i) => dbTable.key[i] === column);
  return key.onDelete === "cascade" || leads || snake(dbTable.name).startsWith(`${singular(snake(key.to.name))}_`);
}

/** A form shows its children whole, so a table that has more than this for each parent keeps to its own list. */
const MOST_CHILDREN = 100;

export function relate(plans: Plan[], existing: Plan[], sizes: Map<DbTable, number>): Related[] {
  const made = plans.map((plan): Related => Object.assign(plan, { references: [], members: [], joins: false }));
  const known = new Map([...existing, ...made].map((plan) => [plan.dbTable, plan]));
  const taken = new Map<Plan, Set<string>>(made.map((plan) => [plan, new Set([plan.name])]));
  for (const plan of made) {
    plan.references = referencesOf(plan, known, taken.get(plan) ?? new Set());
    plan.joins = onlyJoins(plan) && !plan.dbTable.referrers.length;
  }
  for (const plan of made) {
    for (const back of plan.references) {
      const parent = made.find((one) => one === back.target);
      const through = plan.joins ? plan.references.find((other) => other !== back) : undefined;
      const each = (sizes.get(plan.dbTable) ?? 0) / Math.max(1, sizes.get(back.key.to) ?? 0);
      if (!parent?.keyed || !(through ? each < MOST_CHILDREN * 10 : each < MOST_CHILDREN && belongs(plan, back)))
        continue;
      const names = taken.get(parent) ?? new Set();
      for (const field of parent.fields) names.add(field.name);
      const own = snake(plan.dbTable.name).replace(`${singular(snake(back.key.to.name))}_`, "");
      const relation = claim(through ? plan.name : pluralize(own), names);
      declare(relation, back.to, plan, back.from);
      parent.members.push({
        name: through ? claim(pluralize(through.name), names) : relation,
        relation,
        plan,
        back,
        through,
      });
    }
  }
  return made;
}
