// npm leaves .gitignore and the lock file out of a package, so they travel under other names for `waxx init`.
// This is the "prepare" script, since that is the only one that runs for a git URL as well as for a tarball.
import { copyFileSync, existsSync } from "node:fs";
import { CARRIED } from "./init.js";

for (const [name, carried] of Object.entries(CARRIED)) if (existsSync(name)) copyFileSync(name, carried);
