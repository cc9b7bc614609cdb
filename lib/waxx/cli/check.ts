import { tables } from "../model/table.ts";
import { views } from "../view/view.ts";
import { type Command, withSite } from "./command.ts";

export default {
  help: `waxx check

Checks the settings, and every table, view and act against the database, as each start does. It also names
migrations that have not run.`,
  run: () =>
    withSite(async ({ config, apps }) => {
      console.log(
        `The ${config.env} settings, ${apps.size} apps, ${tables.size} tables and ${views.length} views agree with the database.`,
      );
    }),
} satisfies Command;
