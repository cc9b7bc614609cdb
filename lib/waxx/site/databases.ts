import { join } from "node:path";
import type { Config } from "../base/config.ts";
import { connect, isSqlUrl } from "../db/connect.ts";
import type { Connection } from "../db/db.ts";
import { type Embedded, embedded } from "../db/embedded/server.ts";
import { applied, migrate } from "../db/migrate.ts";

export const varFolder = ({ root, env }: Config): string => join(root, "var", env);

export const migrationsFolder = ({ root }: Config, name: string): string => join(root, "db", name);

/** Starts or joins the embedded server if the settings call for it, and puts its address in them. */
export async function startEmbedded(
  config: Config,
  say: (text: string) => void = () => {},
): Promise<Embedded | undefined> {
  const { app } = config.databases;
  if (app.url !== "embedded") return undefined;
  const server = await embedded(join(varFolder(config), "db"), say);
  app.url = server.url;
  return server;
}

/** The names of the databases that tables and migrations apply to. */
export const sqlDatabases = ({ databases }: Config): string[] =>
  Object.keys(databases).filter((name) => name === "app" || isSqlUrl(databases[name].url));

export async function connectAll(
  config: Config,
  names = Object.keys(config.databases),
): Promise<Record<string, Connection>> {
  const connections: Record<string, Connection> = {};
  try {
    for (const name of names) connections[name] = await connect(name, config);
  } catch (error) {
    await closeAll(connections);
    throw error;
  }
  return connections;
}

export const closeAll = (connections: Record<string, Connection>): Promise<unknown> =>
  Promise.allSettled(Object.values(connections).map((db) => db.close?.()));

/** Runs every database's pending migrations, and gives how many ran. `onlyNew` leaves a site that has had any. */
export async function migrateAll(
  config: Config,
  say?: (text: string) => void,
  { onlyNew = false, test = false } = {},
): Promise<number> {
  const connections = await connectAll(config, sqlDatabases(config));
  try {
    let ran = 0;
    if (onlyNew && (await applied(connections.app)).size) return ran;
    for (const [name, db] of Object.entries(connections))
      ran += (await migrate(db, migrationsFolder(config, name), { samples: config.site.samples, test }, say)).length;
    return ran;
  } finally {
    await closeAll(connections);
  }
}
