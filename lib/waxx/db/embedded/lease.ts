import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "../../base/problem.ts";

/** When a process began, where the system says. It tells a process from a later one with the same id. */
function birth(pid: number): string {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1)?.split(" ") ?? [];
    return fields[0] === "Z" ? "dead" : fields[19];
  } catch {
    return "";
  }
}

export function alive(pid: number, born = birth(pid)): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (codeOf(error) !== "EPERM") return false;
  }
  return born !== "dead" && born === birth(pid);
}

/** A set of running processes, kept as a folder with a file each. A process that is killed drops out by itself. */
export function roster(folder: string) {
  const me = `${process.pid}-${birth(process.pid)}`;
  mkdirSync(folder, { recursive: true });
  return {
    join: (): void => writeFileSync(join(folder, me), ""),
    leave: (): void => rmSync(join(folder, me), { force: true }),
    others: (): string[] =>
      readdirSync(folder).filter((name) => {
        const [pid, born] = name.split("-");
        if (alive(Number(pid), born)) return name !== me;
        rmSync(join(folder, name), { force: true });
        return false;
      }),
  };
}

/** Runs `work` while no other process does. */
export function alone<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const done = turn.then(() => aloneAmongProcesses(folder, work));
  turn = done.catch(() => {});
  return done;
}

let turn: Promise<unknown> = Promise.resolve();

async function aloneAmongProcesses<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const wanting = roster(folder);
  for (wanting.join(); wanting.others().length; wanting.join()) {
    wanting.leave();
    await sleep(20 + Math.random() * 80);
  }
  try {
    return await work();
  } finally {
    wanting.leave();
  }
}
