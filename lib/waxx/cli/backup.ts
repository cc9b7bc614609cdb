import { copyFileSync, existsSync, linkSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { filesUnder, markOf, pack } from "../backup/archive.ts";
import { copyCluster } from "../backup/cluster.ts";
import { dump } from "../backup/dump.ts";
import { shortPath } from "../base/caller.ts";
import type { Config } from "../base/config.ts";
import { mistake } from "../base/problem.ts";
import { applied } from "../db/migrate.ts";
import { closeAll, connectAll, varFolder } from "../site/databases.ts";
import { type Command, withDatabase } from "./command.ts";

export const privateFolder = ({ root, site }: Config): string => resolve(root, site.private);

/** The files in private/ that cannot be made again: all but uploads under way and resized images. */
export const keptFiles = (config: Config): string[] =>
  existsSync(privateFolder(config))
    ? filesUnder(privateFolder(config)).filter((name) => !/^(tmp\/|sizes\/|\.keep$|\.replaced-)/.test(name))
    : [];

/** Runs work with an empty folder that only this user can read, and removes it afterwards. */
export async function withScratch<T>(config: Config, work: (folder: string) => Promise<T>): Promise<T> {
  mkdirSync(varFolder(config), { recursive: true });
  const folder = mkdtempSync(join(varFolder(config), "scratch-"));
  return work(folder).finally(() => rmSync(folder, { recursive: true, force: true }));
}

/** An embedded database is made on first use, so one that was never migrated means the wrong environment. */
async function refuseUnused(config: Config): Promise<void> {
  const connections = await connectAll(config, ["app"]);
  const ran = await applied(connections.app).finally(() => closeAll(connections));
  if (!ran.size)
    throw mistake(
      `The ${config.env} site has never run here, so there is nothing to back up. To back up another, set WAXX_ENV.`,
    );
}

export default {
  help: `waxx backup [FILE]

Writes one archive of the database and private/, while the site runs, and prints its path. The default is a dated file
in var/ENV/backups/. It holds everything, password hashes too, so keep it as safe as the database.`,
  args: [0, 1],
  run: ([given]) =>
    withDatabase((config, server) =>
      withScratch(config, async (folder) => {
        const file = resolve(
          given ??
            join(varFolder(config), "backups", `${new Date().toISOString().replace(/\D/g, "").slice(0, 14)}.tar.gz`),
        );
        if (existsSync(file))
          throw mistake(`${file} is already there, and a backup never overwrites. Name a new file.`);
        if (server) await refuseUnused(config);
        mkdirSync(dirname(file), { recursive: true });
        await (server
          ? copyCluster(server, join(folder, "cluster"))
          : dump(config.databases.app.url ?? "", join(folder, "database.dump")));
        // A file is written before its row and never changes, so listing them now finds every one that the rows name.
        for (const name of keptFiles(config)) {
          const [from, to] = [join(privateFolder(config), name), join(folder, "private", name)];
          mkdirSync(dirname(to), { recursive: true });
          try {
            linkSync(realpathSync(from), to);
          } catch {
            if (existsSync(from)) copyFileSync(from, to);
          }
        }
        // A secret that the site made for itself is nowhere else. One from the environment stays out.
        if (!process.env.WAXX_SECRET) copyFileSync(join(varFolder(config), "secret"), join(folder, "secret"));
        await pack(folder, file, { kind: server ? "cluster" : "dump", secret: markOf(config.secrets[0]) });
        const others = Object.keys(config.databases).filter((name) => name !== "app");
        if (others.length) console.error(`Only the app database is in it. Back up ${others.join(", ")} separately.`);
        console.log(shortPath(file));
      }),
    ),
} satisfies Command;
