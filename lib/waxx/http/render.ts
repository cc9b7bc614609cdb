import { extname, relative, resolve } from "node:path";
import { mistake, Problem } from "../base/problem.ts";
import { renderEta } from "./template.ts";
import type { X } from "./x.ts";

/** Renders a file in the `views` folder with the engine that its ending, or else the `view engine` setting, names. */
export async function render(x: X, view: string, locals: object): Promise<string> {
  const { root, views, engines, "view engine": usual, locals: shared } = x.settings;
  const folder = resolve(root, views);
  const ending = extname(view).slice(1);
  const ext = ending === "eta" || Object.hasOwn(engines, ending) ? ending : usual;
  const file = resolve(folder, ext === ending ? view : `${view}.${ext}`);
  if (relative(folder, file).startsWith("..")) throw new Problem(404, "There is no such template.");
  const data = { ...shared, ...x.res.locals, ...locals };
  if (Object.hasOwn(engines, ext)) return engines[ext](file, data);
  if (ext === "eta") return renderEta(folder, relative(folder, file), data);
  throw mistake(`No engine renders .${ext} files. Add one with app.engine("${ext}", (file, locals) => …).`);
}
