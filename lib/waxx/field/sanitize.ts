import { createRequire } from "node:module";
import type { IOptions, default as SanitizeHtml } from "sanitize-html";
import { type Html, html } from "../http/html.ts";

const TAGS = `h1 h2 h3 h4 h5 h6 p div br hr blockquote pre code ul ol li dl dt dd a b strong i em u s del ins mark small
  sub sup span abbr cite kbd q time img figure figcaption details summary table caption colgroup col thead tbody tfoot tr th td`;

const ALLOWED: IOptions = {
  allowedTags: TAGS.split(/\s+/),
  allowedAttributes: {
    "*": ["lang", "dir"],
    a: ["href", "title"],
    abbr: ["title"],
    img: ["src", "alt", "title", "width", "height"],
    ol: ["start"],
    td: ["colspan", "rowspan"],
    th: ["colspan", "rowspan", "scope"],
    col: ["span"],
    time: ["datetime"],
  },
  allowedSchemes: ["http", "https", "mailto", "tel"],
  allowedSchemesByTag: { img: ["http", "https", "data"] },
  nonTextTags: ["script", "style", "textarea", "option", "title", "xml", "noscript"],
  selfClosing: ["img", "br", "hr", "col"],
};

let library: typeof SanitizeHtml | undefined;

function clean(text: string, options: IOptions): string {
  library ??= createRequire(import.meta.url)("sanitize-html") as typeof SanitizeHtml;
  return library(text, options);
}

/** Users' HTML with everything taken out that is not on the allow-list, so that it is safe in a page. */
export const sanitize = (text: string): Html => html.raw(clean(text, ALLOWED));

const ENTITIES: Record<string, string> = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"' };

/** The words of some HTML, as plain text on one line. */
export const wordsOf = (text: string): string =>
  clean(text.replace(/<(\/(p|div|li|td|th|h\d)|br)\b/gi, " $&"), { ...ALLOWED, allowedTags: [] })
    .replace(/&\w+;/g, (entity) => ENTITIES[entity] ?? entity)
    .replace(/\s+/g, " ")
    .trim();
