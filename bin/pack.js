// npm leaves .gitignore and the lock file out of a package, so they travel under other names for `waxx init`.
import { copyFileSync, rmSync } from "node:fs";
import { CARRIED } from "./init.js";

for (const [name, carried] of Object.entries(CARRIED))
  process.argv.includes("--clean") ? rmSync(carried, { force: true }) : copyFileSync(name, carried);
