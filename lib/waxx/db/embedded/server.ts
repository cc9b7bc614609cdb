import { execFile, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chownSync, closeSync, existsSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { messageOf, mistake } from "../../base/problem.ts";
import { alive, alone, roster } from "./lease.ts";
import { type Place, place } from "./place.ts";

export interface Embedded {
  url: string;
  /** The folder that holds the data. */
  home: string;
  /** Starts the server again, at the same address, whenever it dies, until `signal` is aborted. */
  keepUp(signal: AbortSignal, say: (text: string) => void): void;
  /** Stops the server, unless another process is still using it. */
  release(): Promise<void>;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

async function listening(port: number): Promise<boolean> {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

function status({ home }: Place): { pid: number; port: number; ready: boolean } | undefined {
  try {
    const lines = readFileSync(join(home, "data/postmaster.pid"), "utf8").split("\n");
    const pid = Number(lines[0]);
    return pid > 0 && alive(pid) ? { pid, port: Number(lines[3]), ready: lines[7]?.trim() === "ready" } : undefined;
  } catch {
    return undefined;
  }
}

const run = ({ bin, home, user }: Place, program: string, args: string[]) =>
  promisify(execFile)(join(bin, program), args, { ...user, cwd: home });

/** The cluster is made under another name first, so that one cut short is never taken for a database. */
async function create(at: Place): Promise<void> {
  const [password, partial] = [join(at.home, "password"), join(at.home, "partial")];
  rmSync(partial, { recursive: true, force: true });
  writeFileSync(password, randomBytes(24).toString("hex"), { mode: 0o600 });
  if (at.user.uid) chownSync(password, at.user.uid, at.user.gid ?? 0);
  const locale = ["--encoding=UTF8", "--locale=C", "--locale-provider=icu", "--icu-locale=und"];
  await run(at, "initdb", [
    "-D",
    partial,
    "-U",
    "waxx",
    "--auth=scram-sha-256",
    `--pwfile=${password}`,
    ...locale,
  ]).catch((error) => {
    throw mistake(`Could not create the database in ${at.home}: ${messageOf(error)}`, error);
  });
  renameSync(partial, join(at.home, "data"));
}

async function start(at: Place, settings: string[], wanted?: number): Promise<number> {
  const log = join(at.home, "postgres.log");
  for (let tries = 1; ; tries++) {
    const port = wanted ?? (await freePort());
    const options = ["listen_addresses=127.0.0.1", "unix_socket_directories=", `port=${port}`, ...settings];
    const output = openSync(log, "w");
    // Detached, so that Ctrl-C reaches the site first and it can finish its requests.
    const server = spawn(join(at.bin, "postgres"), ["-D", "data", ...options.flatMap((option) => ["-c", option])], {
      ...at.user,
      cwd: at.home,
      detached: true,
      stdio: ["ignore", output, output],
    });
    closeSync(output);
    await once(server, "spawn");
    while (server.exitCode === null && server.signalCode === null) {
      const now = status(at);
      if (now?.ready && now.pid === server.pid) {
        server.unref();
        return port;
      }
      await sleep(10);
    }
    // After a crash the old server's other processes take a moment to notice and leave.
    const said = readFileSync(log, "utf8").trim();
    if (tries === 20 || !/already exists|still in use|already in use/.test(said))
      throw mistake(`The embedded PostgreSQL in ${at.home} did not start:\n${said}`);
    await sleep(250);
  }
}

/**
 * Starts the embedded PostgreSQL kept in `folder`, or joins it if it is running, whether for another command or
 * because the site was killed.
 */
export async function embedded(
  folder: string,
  say: (text: string) => void,
  settings: string[] = [],
): Promise<Embedded> {
  const users = roster(join(folder, "users"));
  return alone(join(folder, "lock"), async () => {
    const at = await place(folder);
    if (!existsSync(join(at.home, "data"))) {
      say(`Creating a PostgreSQL database in ${at.home}`);
      await create(at);
    }
    const found = status(at);
    const running = found?.ready && (await listening(found.port));
    say(`${running ? "Using the running" : "Starting"} PostgreSQL (data in ${at.home})`);
    const port = running ? found.port : await start(at, settings);
    users.join();
    return {
      url: `postgres://waxx:${readFileSync(join(at.home, "password"), "utf8")}@127.0.0.1:${port}/postgres`,
      home: at.home,
      async keepUp(signal, say) {
        for (await sleep(500); !signal.aborted; await sleep(500)) {
          if (status(at)) continue;
          say("PostgreSQL has stopped. Starting it again.");
          await alone(
            join(folder, "lock"),
            async () => signal.aborted || status(at) || start(at, settings, port),
          ).catch((error) => {
            say(messageOf(error));
            return sleep(10_000);
          });
        }
      },
      release: () =>
        alone(join(folder, "lock"), async () => {
          users.leave();
          if (!users.others().length && status(at)) await run(at, "pg_ctl", ["stop", "-D", "data", "-m", "fast"]);
        }),
    };
  });
}
