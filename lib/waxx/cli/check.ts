import type { Connection } from "../db/db.ts";
import { pending } from "../db/migrate.ts";
import { tables } from "../model/table.ts";
import { migrationsFolder } from "../site/databases.ts";
import { views } from "../view/view.ts";
import { type Command, withSite } from "./command.ts";

export default {
  help: `waxx check

Checks the settings, and every table, view and act against the database, as each start does. It also names
migrations that have not run.`,
  run: () =>
    withSite(async ({ config, db, apps }) => {
      for (const name of Object.keys(config.databases))
        for (const file of await pending(db[name] as Connection, migrationsFolder(config, name)))
          console.log(`db/${name}/${file} has not run. Run waxx migrate.`);
      console.log(
        `The ${config.env} settings, ${apps.size} apps, ${tables.size} tables and ${views.length} views agree with the database.`,
      );
    }),
} satisfies Command;
