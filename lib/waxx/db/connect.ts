import type { Config } from "../base/config.ts";
import { codeOf, messageOf, mistake } from "../base/problem.ts";
import { type Connection, connection } from "./db.ts";
import { postgresDriver } from "./postgres/driver.ts";

/** A database URL that is safe to print. */
export const hideUrl = (url: string): string =>
  url.replace(/(:\/\/[^:/]*:).*@/, "$1***@").replace(/([?&][^=&]*(?:pass|secret|token|key)[^=&]*=)[^&]*/gi, "$1***");

const CURES: Record<string, string> = {
  "28P01": "Correct the user name or password in",
  "28000": "Correct the user name in",
  "3D000": "Create that database, or correct its name in",
};

/** Opens one of the configured databases and makes sure that it answers. */
export async function connect(name: string, config: Config): Promise<Connection> {
  const settings = config.databases[name];
  const url = settings.url ?? "";
  const source =
    settings.env && process.env[settings.env] ? settings.env : `databases.${name} of opt/${config.env}/config.yaml`;
  if (!/^postgres(ql)?:\/\//.test(url))
    throw mistake(`${source} is not a database URL. Write it like postgres://user:password@host/database.`);
  const db = connection(postgresDriver(url, settings, config));
  try {
    await db.exec("select 1");
    return db;
  } catch (error) {
    await db.close();
    const cure = CURES[codeOf(error)] ?? "Start that server, or correct its address in";
    throw mistake(`Cannot reach the database at ${hideUrl(url)}: ${messageOf(error)}.\n${cure} ${source}.`, error);
  }
}
