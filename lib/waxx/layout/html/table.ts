import { escapeHtml, type Html, html, markup } from "../../http/html.ts";
import { keyPath } from "../../http/path.ts";
import type { Rows } from "../../model/page.ts";
import type { Column } from "../../model/shape.ts";
import { titleOf } from "../../model/title.ts";
import { cellOf, NOTHING } from "./cell.ts";

export interface TableOptions {
  /** The order in force, and the address of the list in another. */
  order: string;
  ordered(order: string): string;
  /** What goes before and after a row's key to make its record's address. */
  record?: [string, string];
  tickable: boolean;
  /** For each column that can be edited in place, its name on the record. */
  editable: Map<Column, string>;
  totals?: Record<string, unknown>;
}

/** A link that replaces the results, and works as an ordinary link too. */
export const swapLink = (url: string, text: unknown, attributes = {}): Html =>
  html`<a href="${url}" hx-get="${url}"${html.attributes(attributes)}>${text}</a>`;

function header(column: Column, { order, ordered, editable }: TableOptions): Html {
  const by = column.reference?.relation.from.length === 1 ? `${column.name}.title` : column.name;
  const sort =
    order === by || order === column.name
      ? "ascending"
      : order === `_${by}` || order === `_${column.name}`
        ? "descending"
        : undefined;
  const attributes = {
    scope: "col",
    class: column.renderer.numeric && "number",
    "aria-sort": sort,
    "data-edit": editable.get(column),
  };
  return html`<th${html.attributes(attributes)}>${swapLink(ordered(sort === "ascending" ? `_${by}` : by), column.label, { id: `sort-${column.name}` })}</th>`;
}

export function tableOf({ from: { shape, columns }, entries }: Rows, options: TableOptions): Html {
  const { record, tickable, totals } = options;
  // The link goes on the cell that names the row, and that cell holds no link of its own.
  const linked = columns.find(({ own }) => own && own === shape.model.title[0]) ?? columns[0];
  const opening = columns.map(
    ({ renderer }, i) => `${i || tickable ? "</td>" : "<tr>"}<td${renderer.numeric ? ' class="number"' : ""}>`,
  );
  const [before, after] = record?.map(escapeHtml) ?? [];
  // A page has hundreds of cells, so its rows are joined as strings.
  let body = "";
  for (const entry of entries) {
    const path = escapeHtml(keyPath(entry.key));
    if (tickable) {
      const title = escapeHtml(titleOf(shape, entry.row, entry.key, entry.titles));
      body += `<tr><td class="tick"><input type="checkbox" form="bulk" name="_key" value="${path}" aria-label="Select ${title}">`;
    }
    for (let i = 0; i < columns.length; i++) {
      let cell = markup(cellOf(columns[i], entry));
      if (columns[i] === linked && record && entry.key.length) {
        if (cell.includes("<")) cell = cell.replace(/<\/?a\b[^>]*>/g, "");
        cell = `<a class="open" href="${before}/${path}${after}">${cell.trim() || NOTHING}</a>`;
      }
      body = body + opening[i] + cell;
    }
    body += "</td></tr>\n";
  }
  const sum = (column: Column, i: number): Html =>
    totals?.[column.name] === undefined
      ? html`<td>${i === 0 && "Total"}</td>`
      : html`<td class="number">${column.renderer.cell(totals[column.name], column)}</td>`;
  return html`<div class="scroll" tabindex="0" role="region" aria-label="${shape.model.plural}"><table class="list">
<thead><tr>${tickable && html`<th class="tick" scope="col"><input type="checkbox" class="scripted" data-tick-all aria-label="Select every row on this page"></th>`}${columns.map((column) => header(column, options))}</tr></thead>
<tbody>${html.raw(body)}</tbody>
${totals && html`<tfoot><tr>${tickable && html`<td></td>`}${columns.map(sum)}</tr></tfoot>`}</table></div>`;
}
