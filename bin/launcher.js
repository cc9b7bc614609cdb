// Plain JavaScript, since it must run on Node 20 before anything is installed.
import { spawn, spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { constants } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const args = process.argv.slice(2);
const modern = Number.parseInt(process.versions.node, 10) >= 24;
const localNode = join(root, "node_modules/node/bin", process.platform === "win32" ? "node.exe" : "node");

const packageIn = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

function fail(message) {
  console.error(message);
  process.exit(1);
}

function installed([name, wanted]) {
  const folder = join(root, "node_modules", name);
  return (
    existsSync(join(folder, "package.json")) && (!/^\d+\.\d+\.\d/.test(wanted) || packageIn(folder).version === wanted)
  );
}

function install() {
  const { dependencies, devDependencies } = packageIn(root);
  const needed = Object.entries({ ...dependencies, ...(args[0] === "test" && devDependencies) });
  // npm writes this file last, so an install that was cut short is done again.
  const whole = existsSync(join(root, "node_modules/.package-lock.json"));
  if (whole && needed.every(installed) && (modern || existsSync(localNode))) return;
  console.error("Installing packages. This happens once, and takes about a minute.");
  const verb = !whole && existsSync(join(root, "package-lock.json")) ? "ci" : "install";
  const { status } = spawnSync(`npm ${verb} --include=dev --no-audit --no-fund --loglevel=error`, {
    cwd: root,
    shell: true,
    stdio: ["ignore", 2, 2],
  });
  if (status !== 0) fail(`npm ${verb} failed, for the reason above. Mend that, and run this again.`);
  if (!modern && !existsSync(localNode))
    fail(
      "Node 24 could not be installed, perhaps because npm's ignore-scripts is on. Turn that off, or install Node 24.",
    );
}

/** Stops this process when the one that started it is killed, so that nothing is left holding the port. */
function followParent() {
  const { ppid } = process;
  const timer = setInterval(() => {
    if (process.ppid === ppid) return;
    clearInterval(timer);
    process.kill(process.pid, "SIGTERM");
  }, 200).unref();
}

if (Number.parseInt(process.versions.node, 10) < 20)
  fail(`Waxx needs Node 20 or later, and this is ${process.version}.`);
if (process.env.WAXX_LAUNCHED || /^(start|test)$/.test(process.env.npm_lifecycle_event ?? "")) followParent();
delete process.env.WAXX_LAUNCHED;
delete process.env.npm_lifecycle_event;

if (args[0] === "init") {
  (await import("./init.js")).init(root, args.slice(1), fail);
} else if (/[\\/]node_modules[\\/]/.test(root)) {
  const help = args.length === 0 || args[0].endsWith("help");
  (help ? console.log : fail)(
    "Usage: waxx init DIR\n\nThis copy can only make a new site. Inside that site, bin/waxx has the other commands.",
  );
} else {
  install();
  if (modern) {
    (await import("node:module")).enableCompileCache();
    await import(pathToFileURL(join(root, "lib/waxx/cli/main.ts")).href);
  } else {
    const env = { ...process.env, WAXX_LAUNCHED: "1" };
    const child = spawn(localNode, [fileURLToPath(import.meta.url), ...args], { env, stdio: "inherit" });
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
    child.on("exit", (status, signal) => process.exit(status ?? 128 + constants.signals[signal]));
  }
}
