import { basename, dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { Eta } from "eta";
import { type Html, html, markup } from "./html.ts";

const engines = new Map<string, Eta>();

/** Renders an eta file. `<%= %>` escapes all but `html` values, and `include` looks in `folder`. */
export function renderEta(folder: string, name: string, data: object): string {
  const eta = engines.get(folder) ?? new Eta({ views: folder, cache: true, escapeFunction: markup, autoTrim: false });
  engines.set(folder, eta);
  return eta.render(name, data);
}

/**
 * An eta template as a function. The template sees its data as `it`.
 *
 *     const card = template<{ name: string }>(new URL("./card.eta", import.meta.url));
 */
export function template<Data extends object>(file: URL | string): (data: Data) => Html {
  const path = typeof file === "string" ? file : fileURLToPath(file);
  const [folder, name] = [dirname(path), basename(path)];
  return (data) => html.raw(renderEta(folder, name, data));
}
