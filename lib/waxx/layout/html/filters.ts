import { toArray } from "../../base/json.ts";
import { YES_OR_NO } from "../../field/boolean.ts";
import type { Option } from "../../field/field.ts";
import { selectTag } from "../../field/select.ts";
import { type Html, html } from "../../http/html.ts";
import { withQuery } from "../../http/path.ts";
import type { X } from "../../http/x.ts";
import { permitted } from "../../model/access.ts";
import { homeUrl } from "../../model/home.ts";
import type { Relation } from "../../model/relation.ts";
import type { Column, Shape } from "../../model/shape.ts";
import { chooser } from "./chooser.ts";
import { hidden } from "./page.ts";

const EMPTY = [
  { value: "true", label: "Empty" },
  { value: "false", label: "Not empty" },
];

/** The rows to filter a reference by are offered only to someone who may list them anyway. */
export async function offered(x: X, { reference }: Column): Promise<Relation | undefined> {
  if (reference?.relation.from.length !== 1) return undefined;
  const list = homeUrl(x, reference.relation.model, "list");
  return !list || (await x.can(list)) ? reference.relation : undefined;
}

export interface FilterChip {
  id: string;
  /** What the closed chip says. It is sent again with each new page of results. */
  summary: Html;
  controls: Html;
  /** It was searched without JavaScript, and what was found is inside it. */
  open: boolean;
}

async function chip(x: X, column: Column): Promise<FilterChip> {
  const { name, label, renderer, type } = column;
  const id = `filter-${name}`;
  const given = (param: string): string[] => toArray(x.req.get[param]).filter(Boolean);
  const param = /^(q|order|limit)$/.test(name) ? `${name}.is` : name;
  const [is, [from = ""], [to = ""], [empty = ""]] = [param, `${name}.from`, `${name}.to`, `${name}.empty`].map(given);
  const labelled = (text: string, suffix: string, input: Html): Html =>
    html`<div class="field"><label for="${id + suffix}">${text}</label>${input}</div>`;
  const input = (text: string, field: string, suffix: string, value: string, kind = "text"): Html =>
    labelled(text, suffix, html`<input type="${kind}" id="${id + suffix}" name="${field}" value="${value}">`);

  const relation = await offered(x, column);
  const rows = relation && (await chooser(x, relation, withQuery(x.req.path, { _lookup: name }), is));
  const options: Option[] = rows ? await rows.options(name, is) : type.kind === "boolean" ? YES_OR_NO : column.options;
  const controls: Html[] = [];
  if (renderer.filter === "range") {
    const picker = type.kind === "time" ? "time" : /^(date|timestamp)/.test(type.kind) ? "date" : "text";
    const kind = (value: string): string => (picker === "date" && value.length > 10 ? "text" : picker);
    controls.push(
      input("From", `${name}.from`, "-from", from, kind(from)),
      input("To", `${name}.to`, "-to", to, kind(to)),
    );
    controls.push(...is.map((value) => hidden(param, value)));
  } else {
    const select = selectTag({ x, attributes: { name: param, id: `${id}-is` }, text: is[0] ?? "", options }, "Any");
    controls.push(
      rows || options.length
        ? labelled("Is", "-is", rows?.wrap(name, label, select) ?? select)
        : input("Is exactly", param, "-is", is[0] ?? ""),
    );
    controls.push(...is.slice(1).map((value) => hidden(param, value)));
  }
  if (column.nullable || empty)
    controls.push(
      labelled(
        "Value",
        "-empty",
        selectTag({ x, attributes: { name: `${name}.empty`, id: `${id}-empty` }, text: empty, options: EMPTY }, "Any"),
      ),
    );

  const words = [
    is.map((value) => options.find((option) => option.value === value)?.label ?? value).join(", "),
    from && `from ${from}`,
    to && `to ${to}`,
    empty && (/true|1/.test(empty) ? "empty" : "not empty"),
  ].filter(Boolean);
  return {
    id,
    summary: html`${label}${words.length > 0 && html` <b>${words.join(" ")}</b>`}`,
    controls: html`${controls}`,
    open: Boolean(x.text("_redraw") && x.text(`_find.${name}`)),
  };
}

export async function filterChips(x: X, shape: Shape): Promise<FilterChip[]> {
  const chips = [];
  for (const column of await permitted(x, shape.filters)) chips.push(await chip(x, column));
  return chips;
}
