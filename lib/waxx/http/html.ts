const HTML = Symbol("html");

/** Markup that is safe to place in a page as it is. */
export interface Html {
  readonly [HTML]: string;
  toString(): string;
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

export const escapeHtml = (text: string): string =>
  /[&<>"']/.test(text) ? text.replace(/[&<>"']/g, (char) => ENTITIES[char]) : text;

export const isHtml = (value: unknown): value is Html => value instanceof Markup;

/** Any value as markup: text is escaped, arrays are joined, and null, undefined and false are left out. */
export function markup(value: unknown): string {
  if (typeof value === "string") return escapeHtml(value);
  if (value === null || value === undefined || value === false) return "";
  if (isHtml(value)) return value[HTML];
  if (!Array.isArray(value)) return escapeHtml(String(value));
  let text = "";
  for (const item of value) text += markup(item);
  return text;
}

class Markup implements Html {
  declare readonly [HTML]: string;
  constructor(text: string) {
    this[HTML] = text;
  }
  toString(): string {
    return this[HTML];
  }
}

/**
 * Markup in which every value is escaped, unless it is `html` itself. Put attribute values in quotes.
 *
 *     html`<ul>${people.map((person) => html`<li>${person.name}</li>`)}</ul>`;
 */
export function html(strings: TemplateStringsArray, ...values: unknown[]): Html {
  let text = strings[0];
  for (let i = 0; i < values.length; i++) text += markup(values[i]) + strings[i + 1];
  return html.raw(text);
}

/** Marks text as markup. Never give it anything that a user typed. */
html.raw = (text: string): Html => new Markup(text);

export type Attributes = Record<string, string | number | boolean | null | undefined>;

/** Attributes with a space before each. `true` gives the bare name; null, undefined and false give nothing. */
html.attributes = (attributes: Attributes): Html => {
  let text = "";
  for (const name in attributes) {
    const value = attributes[name];
    if (value === true) text += ` ${name}`;
    else if (value !== false && value !== null && value !== undefined) text += ` ${name}="${markup(value)}"`;
  }
  return html.raw(text);
};
