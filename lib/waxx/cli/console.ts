import { once } from "node:events";
import { basename, dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { start } from "node:repl";
import { PassThrough } from "node:stream";
import { actAs } from "../auth/session.ts";
import * as waxx from "../index.ts";
import { tables } from "../model/table.ts";
import { varFolder } from "../site/databases.ts";
import { actsOf } from "../site/load.ts";
import type { Site } from "../site/site.ts";
import { views } from "../view/view.ts";
import { type Command, withSite } from "./command.ts";

/** Each table by name, with its views as properties named after their files or their acts: `person.list`. */
function declarations({ apps }: Site): Record<string, object> {
  const named = [...tables.values()].map(({ name, fields, file }) => {
    const own = views.filter(({ declaration }) => declaration.table === name);
    // A view in the table's own folder wins over one of the same name elsewhere.
    const sorted = own.toSorted(
      (a, b) =>
        Number(dirname(a.declaration.file) === dirname(file)) - Number(dirname(b.declaration.file) === dirname(file)),
    );
    const byFile = sorted.map((view) => [basename(view.declaration.file, ".ts"), view]);
    const byAct = actsOf(apps.get(name) ?? {}).flatMap(([act, { view }]) =>
      view && own.includes(view) ? [[act, view]] : [],
    );
    return [name, { name, fields, ...Object.fromEntries([...byFile, ...byAct]) }];
  });
  return Object.fromEntries(named);
}

export default {
  help: `waxx console [--as NAME]

Opens a REPL, beside the running site or without it. It has x, everything in #waxx, and each table with its views:

  await person.list.get(x, { q: "ada" })
  await person.record.put(x, 3, { email: "ada@example.com" })

  --as NAME   be this user, for the sake of where, field ACLs and history`,
  flags: { as: { type: "string" } },
  run: (_args, { as }) =>
    withSite(async (site) => {
      const x = site.context();
      if (as) await actAs(x, String(as));
      const { isTTY } = process.stdin;
      const piped = new PassThrough();
      if (isTTY) console.log(`x, sql and these tables are loaded: ${[...tables.keys()].join(", ")}.`);
      const repl = start({
        prompt: isTTY ? "waxx> " : "",
        input: isTTY ? process.stdin : piped,
        output: process.stdout,
        useGlobal: true,
        ignoreUndefined: true,
      });
      const all = declarations(site);
      for (const [name, value] of Object.entries({ ...all, ...waxx, tables: all, x }))
        if (!["console", "process"].includes(name))
          Object.defineProperty(repl.context, name, { value, writable: true, configurable: true });
      if (isTTY) {
        repl.setupHistory(join(varFolder(site.config), "console-history"), () => {});
        return once(repl, "exit");
      }
      // The REPL would take every piped line at once, so each is held back until it asks for the next.
      const exited = once(repl, "exit");
      for await (const line of createInterface({ input: process.stdin })) {
        const asked = new Promise((resolve) => Object.assign(repl, { displayPrompt: resolve }));
        piped.write(`${line}\n`);
        await Promise.race([asked, exited]);
      }
      return repl.context._error ? 1 : 0;
    }),
} satisfies Command;
