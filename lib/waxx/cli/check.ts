import { indexHint } from "../make/indexes.ts";
import { tables } from "../model/table.ts";
import { views } from "../view/view.ts";
import { type Command, withSite } from "./command.ts";
import { slowLists } from "./index.ts";

export default {
  help: `waxx check

Checks the settings, and every table, view and act against the database, as each start does. It also names
migrations that have not run, and large lists that lack indexes.`,
  run: () =>
    withSite(async (site) => {
      const { config, apps } = site;
      console.log(
        `The ${config.env} settings, ${apps.size} apps, ${tables.size} tables and ${views.length} views agree with the database.`,
      );
      const slow = await slowLists(site);
      if (slow.length) console.log(indexHint(slow));
    }),
} satisfies Command;
