import { existsSync, globSync, mkdirSync, readdirSync, readFileSync, renameSync, rmdirSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { mistake } from "../base/problem.ts";
import { suggest } from "../base/words.ts";
import { EXAMPLES } from "../make/choose.ts";
import { objectFiles } from "../site/load.ts";
import { type Command, ROOT } from "./command.ts";

const filesUnder = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? [] : join(entry.parentPath, entry.name),
  );

const textOf = (file: string): string => (file.endsWith(".ts") ? readFileSync(file, "utf8") : "");

/** Whether a file imports one of those that are going, or joins or views a table that they declare. */
function needs(file: string, going: string[], tables: string[]): boolean {
  const text = textOf(file);
  const imports = [...text.matchAll(/(?:from|import)\s*\(?"(\.[^"]+)"/g)].map(([, path]) =>
    resolve(dirname(file), path),
  );
  const joined = [...text.matchAll(/\bis:\s*(\[[^\]]*\]|"[^"]*")/g)].flatMap(([, is]) => [
    ...is.matchAll(/:\s*([^\s:."]+)\./g),
  ]);
  const named = [...joined, ...text.matchAll(/\bview\(\s*"([^"]+)"/g)].map(([, table]) => table);
  return imports.some((path) => going.includes(path)) || named.some((table) => tables.includes(table));
}

/** It reads the files as text and loads none, since an app that will not load is a good one to remove. */
function unmake(names: string[]): void {
  const apps = objectFiles(join(ROOT, "app"));
  for (const name of names)
    if (!apps.some((app) => app.name === name))
      throw mistake(
        `There is no app named "${name}".${suggest(
          name,
          apps.map((app) => app.name),
        )}`,
      );
  // Apps can nest, so a file belongs to the nearest.
  const ownerOf = (file: string): string =>
    apps.findLast((app) => file.startsWith(dirname(app.file) + sep))?.name ?? "";
  const files = filesUnder(join(ROOT, "app"));
  const going = files.filter((file) => names.includes(ownerOf(file)));
  const tables = going.flatMap((file) =>
    [...textOf(file).matchAll(/\btable\(\s*"([^"]+)"/g)].map(([, table]) => table),
  );
  const needing = files.filter((file) => !going.includes(file) && needs(file, going, tables));
  if (needing.length) {
    const others = [...new Set(needing.map(ownerOf))];
    const together = others.includes("")
      ? ""
      : `, or remove those apps too: waxx unmake ${[...names, ...others].join(" ")}`;
    throw mistake(`Nothing was removed, since these files need what would go:
${needing.map((file) => `  ${relative(ROOT, file)}`).join("\n")}\nTake that out of them${together}`);
  }

  const uses = (spec: string): string[] => /^\/\/ Apps: (.*)$/m.exec(textOf(spec))?.[1].split(/[\s,]+/) ?? [];
  const specs = globSync("e2e/*.spec.ts", { cwd: ROOT }).map((spec) => join(ROOT, spec));
  const tests = specs.filter((spec) =>
    names.some((name) => spec.endsWith(`${sep}${name}.spec.ts`) || uses(spec).includes(name)),
  );
  const kept = join(ROOT, "var/unmade", new Date().toISOString().replace(/\D/g, ""));
  for (const file of [...going, ...tests]) {
    const to = join(kept, `${relative(ROOT, file)}.txt`);
    mkdirSync(dirname(to), { recursive: true });
    renameSync(file, to);
    for (let folder = dirname(file); existsSync(folder) && !readdirSync(folder).length; folder = dirname(folder))
      rmdirSync(folder);
  }
  console.log(`Removed ${names.join(", ")}. No table was touched, and the files are kept in ${relative(ROOT, kept)}.`);
}

export default {
  help: `waxx unmake APP... | --examples

Removes apps' files and their tests, and never a table. A browser test is an app's if it is e2e/APP.spec.ts, or names
the app in a line such as "// Apps: company person".

  --examples   ${EXAMPLES.join(", ")}`,
  args: [0, Infinity],
  flags: { examples: { type: "boolean" } },
  run(names, { examples }) {
    if (!names.length && !examples) throw mistake("Name the apps, or say --examples. See waxx unmake --help.");
    const present = objectFiles(join(ROOT, "app")).filter(
      ({ name, file }) =>
        examples && EXAMPLES.includes(name) && (name === "hello" || textOf(file).includes('schema: "example"')),
    );
    const all = [...new Set([...names, ...present.map(({ name }) => name)])];
    return all.length ? unmake(all) : console.log("The examples are already gone.");
  },
} satisfies Command;
